#pragma once

#include "adversary/programs/program.hpp"
#include "adversary/programs/repertoire.hpp"
#include "adversary/support/budget.hpp"
#include "core/random.hpp"

#include <functional>
#include <span>

namespace luaadv::programs {

/// How far to look when no single step gives a plainer program.
struct ShrinkEffort {
  int randomSteps = 0;        ///< Second steps chosen at random.
  int expandedNeighbours = 0; ///< Neighbours that have all of their own tried.
};

/// Offers `adoptFirst` programs that are simpler than `program`, simplest first: those one edit
/// away, and if it takes none of them, some that are farther. True if it took one.
bool shrinkOnce(const Program& program, const Repertoire& repertoire, ShrinkEffort effort,
                Random& random, const std::function<bool(std::span<const Program>)>& adoptFirst);

/// Shrinks `program` until nothing simpler is taken, or the budget ends. `adoptFirst` gets up to
/// `perRequest` programs that it has not seen, and changes `program` if it takes one.
void shrinkFully(const Program& program, const Repertoire& repertoire, ShrinkEffort effort,
                 std::size_t perRequest, const Budget& budget,
                 const std::function<bool(std::span<const Program>)>& adoptFirst);

} // namespace luaadv::programs
