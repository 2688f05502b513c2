#pragma once

#include "adversary/model/search/problem.hpp"

namespace luaadv {

/// A sequence in counts only.
using Plan = std::vector<Batch>;

/// The cost that the counts promise.
std::uint64_t plannedCost(const Problem& problem, const Plan& plan);

/// Turns a plan into real keys, chosen on the full table so that each lands as planned, and pads
/// it with inserts to the problem's length. The cost is the full table's, whatever was planned.
SearchResult realize(const Problem& problem, const Plan& plan);

} // namespace luaadv
