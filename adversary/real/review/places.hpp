// Finds where in the C source the counts changed. Inlined code keeps its own name, and a call of
// the C library is charged to the calling line. For a change of bytes or time, the places are still
// those where instructions moved.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/measure/counter.hpp"
#include "adversary/real/review/patch.hpp"

namespace luaadv::real {

/// A function, at its line that changed most.
struct CostPlace {
  TreeLine where;            ///< Empty for code that has only a symbol.
  Side side = Side::Patched; ///< The base, if the line is only there.
  std::string function;
  double share = 0;     ///< Of all the instructions that moved in the same direction.
  bool touched = false; ///< The patch changes this function.

  /// `ltable.c:840 getfreepos`
  std::string text() const;
};

/// The two functions that moved most in that direction, then the largest other one that the patch
/// touches, then the rest. A patch often costs little where it is and much elsewhere, as a new hash
/// function does in the chains that it makes.
std::vector<CostPlace> placesOf(const Patch& patch, const Both<const CountsByLine*>& profiles,
                                Direction direction);

} // namespace luaadv::real
