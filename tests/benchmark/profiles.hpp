// What `profile` costs, and what its advice gains.
#pragma once

#include "adversary/present/document.hpp"
#include "tests/support/environment.hpp"

namespace luaadv::tests {

Grid healthyProgramsProfiled();
Grid slowProgramsProfiled();
Grid adviceTaken();

} // namespace luaadv::tests
