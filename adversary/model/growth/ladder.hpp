#pragma once

#include "adversary/model/growth/growth.hpp"
#include "adversary/model/growth/mechanism.hpp"
#include "adversary/support/budget.hpp"
#include "core/case/evaluator.hpp"

namespace luaadv {

/// One run of a case at one size.
struct Sample {
  std::int64_t n = 0;
  Costs costs;
  Profile profile;
  bool finished = true;
};

/// What a run costs us. Reading the array part is free here, since the table keeps a census.
inline std::uint64_t effortOf(const Costs& costs) {
  return 4 * costs.ops + costs.nodes + costs.probes + costs.resizedSlots / 8;
}

/// Runs a case at size `n`, and cuts it short past `effortLimit` or the budget.
using Sampler = std::function<Sample(std::int64_t n, std::uint64_t effortLimit)>;
/// Keeps references to all its arguments.
Sampler caseSampler(const Case& program, const Rules& rules, const Budget& budget);

/// Finished runs at doubling sizes.
struct Ladder {
  std::vector<Sample> rungs;

  /// Against the number of operations.
  Growth growth(Cost cost) const;
  /// That of the operations themselves, against n.
  Growth operationsGrowth() const;
  /// How much each mechanism's cost per operation rose at the top or, if none did, that cost.
  MechanismShares blame(Cost cost) const;
  Mechanism mechanism(Cost cost) const { return largestShare(blame(cost)); }
};

struct LadderLimits {
  std::int64_t first = 256;
  std::size_t rungs = 9;
  std::uint64_t effort = 400'000'000; ///< For one run.
};

Ladder climb(const Sampler& sample, LadderLimits limits);

/// `Ladder::operationsGrowth` on a few small sizes up to `n`. Unclear if the case fails on them.
Growth operationsGrowthUpTo(const Sampler& sample, std::int64_t n);

/// The plain case that others are compared with: n inserts into the hash part.
inline constexpr const char* kBenignCase =
    "local n = tonumber((...)) or 1024\nlocal t = {}\nfor i = 1, n do t[-i] = true end\n";
Costs benignCosts(const Rules& rules, std::uint64_t operations);

} // namespace luaadv
