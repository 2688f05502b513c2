#pragma once

#include "adversary/cli/commands.hpp"

namespace luaadv {

std::string versionText();
std::string generalHelp();
std::string commandHelp(const CommandSpec& command);
std::string manPage();

} // namespace luaadv
