// Solves the linear program of a proof in floating point, to tell Z3 which of its rows matter.
#pragma once

#include "adversary/model/prove/obligation.hpp"
#include "adversary/support/budget.hpp"

#include <span>

namespace luaadv::model {

/// An obligation's premises form a cone, once their constants are multiplied by one more variable.
/// The obligation holds everywhere if it holds on each edge of that cone. An edge is named by the
/// premises and variables that are 0 along it.
struct ConeEdge {
  std::size_t obligation = 0;
  std::vector<std::size_t> tightPremises;
  std::array<bool, kStepVariables + 1> isZero{}; ///< The last is the factor.
};

/// What floating point says about the best unknowns. Nothing in it is relied on.
struct FloatSolution {
  bool solved = false;
  /// If solved, the edges on which the obligations are only just met. If not, edges on which they
  /// cannot all be met.
  std::vector<ConeEdge> binding;
  std::vector<Unknown> zeros;
};

FloatSolution solveInFloats(std::span<const Obligation> obligations, std::size_t unknowns,
                            const Budget& budget);

} // namespace luaadv::model
