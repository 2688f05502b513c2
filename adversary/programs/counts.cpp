#include "adversary/programs/counts.hpp"

#include "adversary/support/ranges.hpp"

namespace luaadv::programs {
namespace {

Rung rungOf(const Sample& sample, Cost cost) {
  return countedRung(sample.n, static_cast<double>(sample.costs.ops),
                     static_cast<double>(sample.costs[cost]),
                     static_cast<double>(effortOf(sample.costs)));
}

} // namespace

Sampler caseSampler(const Case& program, const Rules& rules, const Budget& budget) {
  return [&](std::int64_t n, std::uint64_t effortLimit) {
    Sample sample{n};
    RunOptions options{.n = n, .stringSeed = budget.seed};
    options.onRehash = [&](const Table& table) { sample.summary.record(table); };
    ClockLook look;
    options.shouldStop = [&](const Table& table) {
      return effortOf(table.costs()) > effortLimit || (look.isDue(table) && budget.expired());
    };
    const Run run = runCase(program, rules, options);
    sample.costs = run.table.costs();
    sample.finished = run.finished;
    return sample;
  };
}

Estimate CountLadder::estimate(Cost cost) const {
  return estimateGrowth(mapped(rungs, [&](const Sample& rung) { return rungOf(rung, cost); }));
}

Growth CountLadder::operationsGrowth() const {
  const auto operations = [](const Sample& rung) { return operationsRung(rung.n, rung.costs.ops); };
  return estimateGrowth(mapped(rungs, operations)).growth;
}

CauseShares CountLadder::blame(Cost cost) const {
  if (!growth(cost).aboveLinear()) return rungs.back().shares(cost);
  const Sample& peak = worst(cost);
  return riseBetween(*(&peak - 2), peak, cost);
}

const Sample& CountLadder::worst(Cost cost) const {
  const auto last = std::span(rungs).last(growth(cost).isPower() ? 2 : 1);
  return *std::ranges::max_element(last, {}, [&](const Sample& rung) { return rung.costs[cost]; });
}

CountLadder climbCounts(const Sampler& sample, Cost cost, const LadderPlan& plan, Wanted wanted) {
  CountLadder ladder;
  const auto count = [&](std::int64_t n) -> std::optional<Rung> {
    const Sample rung = sample(n, static_cast<std::uint64_t>(plan.mostEffort));
    if (!rung.finished) return std::nullopt;
    ladder.rungs.insert(std::ranges::lower_bound(ladder.rungs, n, {}, &Sample::n), rung);
    return rungOf(rung, cost);
  };
  climb(count, plan, [&] {
    return wanted == Wanted::EveryCost &&
           (ladder.rungs.back().n < plan.reach || ladder.growth(Cost::Probes).isUnclear());
  });
  return ladder;
}

LadderPlan planOfSizes(std::int64_t first, std::size_t sizes, std::uint64_t effort) {
  return {
      .first = first, .largest = (first << sizes) / 2, .mostEffort = static_cast<double>(effort)};
}

Growth operationsGrowthUpTo(const Sampler& sample, std::int64_t n) try {
  constexpr std::size_t kSizes = kFewestRungs + 1;
  constexpr std::int64_t kLargestFirst = 64; // The top rung of a square then takes a few ms.
  const auto first = std::clamp<std::int64_t>(n >> (kSizes - 1), 1, kLargestFirst);
  return climbCounts(sample, Cost::Work, planOfSizes(first, kSizes)).operationsGrowth();
} catch (const CaseError&) {
  return {};
}

Costs benignCosts(const Rules& rules, std::uint64_t operations) {
  return runCase(parseCase(kBenignCase), rules, {.n = static_cast<std::int64_t>(operations)})
      .table.costs();
}

} // namespace luaadv::programs
