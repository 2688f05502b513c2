#pragma once

#include "adversary/model/prove/obligation.hpp"
#include "adversary/support/budget.hpp"

#include <span>

namespace luaadv::model {

/// With a factor for its constants as one more variable, an obligation's premises are a cone. The
/// obligation is met everywhere if it is on each edge of that cone. An edge is named by what is 0
/// along it.
struct ConeEdge {
  std::size_t obligation = 0;
  std::vector<std::size_t> tightPremises;
  std::array<bool, kStepVariables + 1> isZero{}; ///< The last is the factor.
};

/// What floating point says about the best unknowns. Nothing in it is relied on.
struct FloatSolution {
  bool solved = false;
  /// If solved, the obligations are just met on these. If not, they cannot be met on all of them.
  std::vector<ConeEdge> binding;
  std::vector<Unknown> zeros;
};

FloatSolution solveInFloats(std::span<const Obligation> obligations, std::size_t unknowns,
                            const Budget& budget);

} // namespace luaadv::model
