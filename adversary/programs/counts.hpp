// Runs a case on the reference table at doubling sizes, for its exact costs and their growth.
#pragma once

#include "adversary/analysis/ladder.hpp"
#include "adversary/analysis/rehash_summary.hpp"
#include "adversary/support/budget.hpp"
#include "core/case/evaluator.hpp"

namespace luaadv::programs {

/// The *effort* of a run: roughly how long the reference table takes over it. Reading the array
/// part is free here, since the table keeps a census.
inline std::uint64_t effortOf(const Costs& costs) {
  return 4 * costs.ops + costs.nodes + costs.probes + costs.resizedSlots / 8;
}
/// About a second's effort.
inline constexpr std::uint64_t kEffortOfASecond = 400'000'000;

/// A look at the clock takes longer than an operation, so a run makes one every few milliseconds.
struct ClockLook {
  static constexpr std::uint64_t kEffortBetween = 1'000'000;
  std::uint64_t next = 0;

  bool isDue(const Table& table) {
    if (effortOf(table.costs()) < next) return false;
    next = effortOf(table.costs()) + kEffortBetween;
    return true;
  }
};

/// Runs a case at size `n`, and cuts it short past `effortLimit` or the budget.
using Sampler = std::function<Sample(std::int64_t n, std::uint64_t effortLimit)>;
/// Keeps references to all its arguments.
Sampler caseSampler(const Case& program, const Rules& rules, const Budget& budget);

/// Finished runs at doubling sizes.
struct CountLadder {
  std::vector<Sample> rungs;

  /// Against the number of operations.
  Estimate estimate(Cost cost) const;
  Growth growth(Cost cost) const { return estimate(cost).growth; }
  /// How the number of operations grows with n.
  Growth operationsGrowth() const;
  /// How much each cause's cost per operation rose between the two largest runs. If none rose, that
  /// cost itself.
  CauseShares blame(Cost cost) const;
  /// The largest run, or the one before it if a power shows only at some sizes.
  const Sample& worst(Cost cost) const;
  Cause cause(Cost cost) const { return largestShare(blame(cost)); }
};

/// The effort of `plan` is that of `effortOf`. Unless `cost` is the only one wanted, the ladder
/// goes on to the plan's reach even if that is a power.
enum class Wanted : std::uint8_t { OneCost, EveryCost };
CountLadder climbCounts(const Sampler& sample, Cost cost, const LadderPlan& plan,
                        Wanted wanted = Wanted::EveryCost);

/// From `first`, with so many sizes unless one would take more than `effort`.
LadderPlan planOfSizes(std::int64_t first, std::size_t sizes,
                       std::uint64_t effort = kEffortOfASecond);

/// `CountLadder::operationsGrowth` on a few small sizes up to `n`. Unclear if the case fails on
/// them.
Growth operationsGrowthUpTo(const Sampler& sample, std::int64_t n);

/// The plain case that others are compared with: n inserts into the hash part.
inline constexpr const char* kBenignCase =
    "local n = tonumber((...)) or 1024\nlocal t = {}\nfor i = 1, n do t[-i] = true end\n";
Costs benignCosts(const Rules& rules, std::uint64_t operations);

} // namespace luaadv::programs
