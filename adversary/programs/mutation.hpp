#pragma once

#include "adversary/programs/program.hpp"
#include "adversary/programs/repertoire.hpp"
#include "core/random.hpp"

namespace luaadv::programs {

/// Brings any program into the repertoire's space and the limits on size. For `permutation` each
/// loop becomes one block of consecutive keys, and the blocks keep the order of their offsets.
Program repaired(Program program, const Repertoire& repertoire);

/// A few random changes to `parent`, which may be empty, then repaired.
Program mutated(Program parent, const Repertoire& repertoire, Random& random);

/// Programs one step away that may be plainer, or have other constants.
std::vector<Program> neighbours(const Program& program, const Repertoire& repertoire);

} // namespace luaadv::programs
