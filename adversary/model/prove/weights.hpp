#pragma once

#include "adversary/model/prove/obligation.hpp"
#include "adversary/model/smt/solver.hpp"

namespace luaadv::model {

/// A value for each unknown.
using Weights = std::vector<Rational>;

/// Weights that Z3 has shown to meet every obligation, or none if it shows that there are none.
std::optional<Weights> findWeights(std::span<const Obligation> obligations, std::size_t unknowns,
                                   Solver& solver);

/// A search for a state in which the weights fail one of the obligations.
Script someObligationFails(std::span<const Obligation> obligations, const Weights& weights);

} // namespace luaadv::model
