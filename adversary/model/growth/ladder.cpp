#include "adversary/model/growth/ladder.hpp"

namespace luaadv {

Sampler caseSampler(const Case& program, const Rules& rules, const Budget& budget) {
  return [&](std::int64_t n, std::uint64_t effortLimit) {
    Sample sample{n};
    RunOptions options{.n = n, .stringSeed = budget.seed};
    options.onRehash = [&](const Table& table) { sample.profile.record(table); };
    std::uint64_t nextLookAtClock = 0;
    options.shouldStop = [&](const Table& table) {
      const std::uint64_t effort = effortOf(table.costs());
      if (effort < nextLookAtClock) return effort > effortLimit;
      nextLookAtClock = effort + 100'000;
      return effort > effortLimit || budget.expired();
    };
    const Run run = runCase(program, rules, options);
    sample.costs = run.table.costs();
    sample.finished = run.finished;
    return sample;
  };
}

Growth Ladder::growth(Cost cost) const {
  std::vector<GrowthPoint> points;
  points.reserve(rungs.size());
  for (const Sample& rung : rungs)
    points.push_back({static_cast<double>(rung.costs.ops), static_cast<double>(rung.costs[cost])});
  return classifyGrowth(points);
}

Growth Ladder::operationsGrowth() const {
  std::vector<GrowthPoint> points;
  points.reserve(rungs.size());
  for (const Sample& rung : rungs)
    points.push_back({static_cast<double>(rung.n), static_cast<double>(rung.costs.ops)});
  return classifyGrowth(points);
}

MechanismShares Ladder::blame(Cost cost) const {
  MechanismShares shares = rungs.back().profile.shares(rungs.back().costs, cost);
  if (growth(cost).aboveLinear()) {
    const Sample& lower = rungs[rungs.size() - 3];
    const MechanismShares before = lower.profile.shares(lower.costs, cost);
    for (std::size_t at = 0; at < shares.size(); ++at) shares[at] -= before[at];
  }
  return shares;
}

Ladder climb(const Sampler& sample, LadderLimits limits) {
  Ladder ladder;
  double previousEffort = 0;
  for (std::int64_t n = limits.first; ladder.rungs.size() < limits.rungs; n *= 2) {
    const Sample rung = sample(n, limits.effort);
    if (!rung.finished) break;
    ladder.rungs.push_back(rung);
    const auto effort = static_cast<double>(effortOf(rung.costs));
    const double factor = previousEffort > 0 ? effort / previousEffort : 2;
    if (effort * factor > static_cast<double>(limits.effort)) break;
    previousEffort = effort;
  }
  return ladder;
}

Growth operationsGrowthUpTo(const Sampler& sample, std::int64_t n) try {
  constexpr std::size_t kRungs = 5;
  constexpr std::int64_t kLargestFirst = 64; // The top rung of a square then takes a few ms.
  constexpr std::uint64_t kEffort = 50'000'000;
  return climb(sample,
               {std::clamp<std::int64_t>(n >> (kRungs - 1), 1, kLargestFirst), kRungs, kEffort})
      .operationsGrowth();
} catch (const CaseError&) {
  return {};
}

Costs benignCosts(const Rules& rules, std::uint64_t operations) {
  return runCase(parseCase(kBenignCase), rules, {.n = static_cast<std::int64_t>(operations)})
      .table.costs();
}

} // namespace luaadv
