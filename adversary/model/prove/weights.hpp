#pragma once

#include "adversary/model/prove/duty.hpp"
#include "adversary/model/smt/solver.hpp"

namespace luaadv {

/// A value for each unknown.
using Weights = std::vector<Rational>;

/// Values for which Z3 has refuted `someDutyFails` for each duty, or none if it shows that there
/// are none.
std::optional<Weights> findWeights(std::span<const Duty> duties, std::size_t unknowns,
                                   Solver& solver);

/// A search for a state in which the weights fail one of the duties.
Script someDutyFails(std::span<const Duty> duties, const Weights& weights);

} // namespace luaadv
