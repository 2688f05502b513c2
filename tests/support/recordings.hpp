// What the probe recorded of a program, kept as text so that its judgement is tested without a
// clock.
#pragma once

#include "adversary/real/profile/run.hpp"
#include "tests/support/environment.hpp"

#include <filesystem>

namespace luaadv::tests {

/// The run of `words`, a program in the source tree and its arguments, from tests/data/recordings.
/// With LUA_ADVERSARY_RECORD naming an interpreter as `folder=command`, those of that folder are
/// run and stored anew first.
ProfiledRun storedRun(const std::string& folder, const std::vector<std::string>& words);

/// The same counts, with every time multiplied. All the operations of a tally pass a limit on time
/// once their mean does.
ProfiledRun slowed(ProfiledRun run, int factor);

} // namespace luaadv::tests
