#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

/// A sequence in counts only.
using Plan = std::vector<Batch>;

std::uint64_t lengthOf(const Plan& plan);

/// The cost that the counts promise.
std::uint64_t plannedCost(const Problem& problem, const Plan& plan);

/// Turns a plan into real keys, chosen on the full table so that each lands as planned, and pads
/// it with inserts to the problem's length. The cost is the full table's, whatever was planned.
/// A costly plan takes as long as it costs, so the padding starts early once the budget
/// and its grace are spent.
SearchResult realize(const Problem& problem, const Plan& plan, const Budget& budget = {});

} // namespace luaadv::model
