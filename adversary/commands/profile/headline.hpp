#pragma once

#include "adversary/present/document.hpp"
#include "adversary/real/profile/diagnosis.hpp"

namespace luaadv::commands {

/// What takes most of a program's time, and how much a fix could save.
Phrase profileHeadline(const std::string& program, const ProgramDiagnosis& diagnosis);

/// `120 ms at game.lua:10 (growing, `entities`)`
std::string pauseText(const ProgramPause& pause);

} // namespace luaadv::commands
