// Mutates the programs that the hunts breed. The random choices are weighted by what is known of
// tables in general, and by no known slow input:
// - A loop most often makes n turns, or one more or fewer, since n keys just fill a part.
// - Keys are mostly consecutive integers, often from 1, since only those make an array part.
// - A statement is often a copy of another with the same keys, so that a delete meets an insert.
// - Sometimes a loop runs once for each power of two below n.
// - For `probes`, keys may step by a multiple of n or by a power of two.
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

/// The programs one edit away that may be simpler, or have other constants.
std::vector<Program> neighbours(const Program& program, const Repertoire& repertoire);

} // namespace luaadv::programs
