// Environments, as lists of `NAME=value`.
#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <vector>

namespace luaadv::real {

/// Our own environment, unchanged. It is for a user's program, which has to run as it would alone.
std::vector<std::string> ownEnvironment();
/// For any other child: ours, with `settings` added. It lacks `LUA_INIT`, `DEBUGINFOD_URLS` and
/// git's variables for a repository, which would mislead a tool.
std::vector<std::string> childEnvironment(std::vector<std::string> settings);
/// Empty if it is not set.
std::string environmentValue(const char* name);

} // namespace luaadv::real
