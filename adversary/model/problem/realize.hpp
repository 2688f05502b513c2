// The searches work on counts of keys. This gives their answer real keys, and replays it.
#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

/// A sequence that says how many keys of which range come and go, but not which keys.
using Plan = std::vector<Batch>;

std::uint64_t lengthOf(const Plan& plan);

/// The cost that the counts promise.
std::uint64_t plannedCost(const Problem& problem, const Plan& plan);

/// Chooses keys on the full table so that each lands as planned, and pads the sequence with inserts
/// to the problem's length. The cost is the full table's, whatever was planned. Replaying a costly
/// plan is slow, so once the budget and its grace are spent, the padding starts early.
SearchResult realize(const Problem& problem, const Plan& plan, const Budget& budget = {});

} // namespace luaadv::model
