#pragma once

#include "adversary/model/hunt/program.hpp"
#include "adversary/model/search/problem.hpp"

namespace luaadv {

/// Brings any program into the game's space and the limits on size. For `permutation` each loop
/// becomes one block of consecutive keys, and the blocks keep the order of their offsets.
Program repaired(Program program, const Game& game);

/// A few random changes to `parent`, which may be empty, then repaired.
Program mutated(Program parent, const Game& game, Random& random);

/// Programs one step away that may be plainer, or have other constants.
std::vector<Program> neighbours(const Program& program, const Game& game);

} // namespace luaadv
