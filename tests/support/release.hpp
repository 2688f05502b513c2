// What release 0.1.0 took and wrote, kept in tests/data/release-0.1.0, has to keep working.
#pragma once

#include "tests/support/sandbox.hpp"

namespace luaadv::tests {

std::filesystem::path released(const std::string& name);

enum class Sameness : std::uint8_t { Shape, Values };

/// Fields may be added. A recorded list may be only the start of what was printed.
void expectCovered(const Json& old, const Json& now, Sameness same, const std::string& path);

/// A run is timed if it uses a real interpreter.
enum class Runs : std::uint8_t { Counted, Timed };
Words recordedRuns(Runs which);

/// Repeats a recorded run, and expects the fields and the files that it gave.
void expectAsReleased(const std::string& name);

} // namespace luaadv::tests
