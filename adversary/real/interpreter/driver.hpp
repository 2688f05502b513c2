// The Lua files in drivers/, made into scripts that need no arguments and no other file.
#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <vector>

namespace luaadv::real {

/// A Lua expression that runs a driver, with these expressions as its `...`.
std::string driverCall(const std::string& name, const std::vector<std::string>& arguments = {});

/// A whole script that makes `call`, with drivers/common.lua in scope.
std::string driverScript(const std::string& call);

/// What follows the mark on each whole line that a driver's `report` printed.
std::vector<std::string> reportsIn(std::string_view output);

} // namespace luaadv::real
