// Environments, as lists of `NAME=value`.
#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <vector>

namespace luaadv::real {

/// Ours, whole. It is for a user's program that has to run as it would alone.
std::vector<std::string> ownEnvironment();
/// For any other child. An interpreter or a build may need any of the user's variables, so it has
/// those, less the ones that would turn a tool against its job, and with `settings` in their place.
std::vector<std::string> childEnvironment(std::vector<std::string> settings);
/// Empty if it is not set.
std::string environmentValue(const char* name);

} // namespace luaadv::real
