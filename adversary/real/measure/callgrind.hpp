// Counts the instructions of any native Lua, the C library's included, with valgrind's Callgrind.
//
// Many cases share a process, with a call of `math.asin` as a mark before and after each. So the
// Lua needs that function but no clock, and a binary that is both static and stripped cannot be
// counted. LuaJIT's compiler is off.
#pragma once

#include "adversary/real/measure/counter.hpp"

namespace luaadv::real {

class Callgrind : public Counter {
public:
  /// Instructions are put on the lines of the programs and libraries below `ownFolder`, if that is
  /// given. Those of any other library go to the line that called it.
  explicit Callgrind(Interpreter lua, std::filesystem::path ownFolder = {})
      : Counter(std::move(lua)), ownFolder_(std::move(ownFolder)) {}
  Callgrind(Interpreter lua, Ballast ballast) : Counter(std::move(lua), ballast) {}

  /// Tries it on a small program, and says why that failed, if it did.
  std::optional<std::string> whyUnusable() const;
  /// What a count depends on beside the build's source, as lines such as `glibc 2.36`. None if
  /// valgrind does not tell its version.
  std::vector<std::string> conditions() const;

private:
  CountedRun run(std::span<const CountJob> jobs, std::size_t seed) const override;

  std::filesystem::path ownFolder_;
};

/// One count for each time that a mark made Callgrind write its counters to `text`.
std::vector<Count> callgrindDumps(std::string_view text, const std::filesystem::path& ownFolder);

} // namespace luaadv::real
