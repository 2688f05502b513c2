// What `profile` costs, and what its advice gains.
#pragma once

#include "adversary/present/document.hpp"

namespace luaadv {

Grid healthyProgramsProfiled();
Grid slowProgramsProfiled();
Grid adviceTaken();

} // namespace luaadv
