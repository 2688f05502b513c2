#include "adversary/model/hunt/judge.hpp"

#include "adversary/model/hunt/tuning.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

std::int64_t grainOf(Fraction fraction) {
  return fraction.numerator == 0 ? 1 : std::bit_ceil(fraction.denominator / fraction.numerator);
}

/// The rules that take a share of a count, and round it down.
constexpr std::array kRoundedShares = {&Rules::headroom, &Rules::hashFloor, &Rules::readDebt};

std::int64_t grainOf(const Rules& rules) {
  auto grain = static_cast<std::int64_t>(std::bit_ceil(std::uint64_t{rules.sparedKeys}));
  for (const auto share : kRoundedShares) grain = std::max(grain, grainOf(rules.*share));
  return grain;
}

Rules coarsened(Rules rules) {
  constexpr auto kCoarseGrain = static_cast<std::uint32_t>(kSmallestTrial / kGrainsPerLadder);
  for (const auto share : kRoundedShares)
    if (grainOf(rules.*share) > kCoarseGrain) rules.*share = {1, kCoarseGrain};
  rules.sparedKeys = std::min(rules.sparedKeys, kCoarseGrain);
  return rules;
}

/// No more than `rungs` sizes, and none with too many operations.
LadderPlan planThatFits(const Program& program, std::int64_t first, std::size_t rungs,
                        std::uint64_t effort) {
  while (rungs > 0 && (first << (rungs - 1)) * operationsPerN(program) > kMostOperationsInRun)
    --rungs;
  return planOfSizes(first, rungs, effort);
}

} // namespace

Judge::Judge(const Game& game, Repertoire repertoire, Budget budget)
    : game_(game), repertoire_(std::move(repertoire)), budget_(std::move(budget)),
      grain_(grainOf(game.rules)) {}

bool Judge::admits(const Program& program) const {
  for (const Loop& loop : program)
    for (const Action& action : loop.body)
      if (std::ranges::count(repertoire_.styles, action.style) == 0) return false;
  return operationsPerN(program) > 0;
}

/// Linear cost is flat per operation, so the score is how much that rises as n doubles. It takes
/// the smaller of two rises, so that one lucky size earns nothing, and blames the cause whose
/// share rose most.
Fitness Judge::fitness(const Program& program, std::int64_t zoom) const {
  const std::int64_t perN = operationsPerN(program);
  if (!admits(program)) return {};
  // A longer program gets a smaller n, so that length alone earns nothing.
  const std::int64_t fitting = std::clamp<std::int64_t>(
      std::bit_floor(static_cast<std::uint32_t>(kFitnessOperations / perN)), kFitnessSizes.low,
      kFitnessSizes.high);
  const std::int64_t n =
      zoom * std::max(fitting, std::min(kGrainsPerFitnessRun * grain_, kLargestFitnessRunForGrain));
  const auto run = [&](std::int64_t size) {
    return runProgram(program, game_.rules, size, kFitnessEffort);
  };
  const auto perOperation = [&](const Sample& sample) {
    return sample.costs.perOperation(game_.cost);
  };

  const Sample small = run(n);
  Sample top = run(2 * n);
  double rise = perOperation(top) - perOperation(small);
  if (rise > kRiseWorthAThirdSize * perOperation(small)) {
    const Sample middle = std::exchange(top, run(4 * n));
    rise = std::min(rise, perOperation(top) - perOperation(middle));
  }
  const CauseShares rises = riseBetween(small, top, game_.cost);
  return {largestShare(rises), rise, std::min(perOperation(small), perOperation(top)),
          hasOneCause(rises)};
}

double Judge::leastRise(const Program& program) const {
  double least = std::numeric_limits<double>::infinity();
  double before = 0;
  for (std::int64_t n = kSmallestTrial / 2; n <= 2 * kSmallestTrial && least >= kRiseOfASquare;
       n *= 2) {
    const double now =
        runProgram(program, game_.rules, n, kScreeningEffort).costs.perOperation(game_.cost);
    if (n >= kSmallestTrial) least = std::min(least, before > 0 ? now / before : 0);
    before = now;
  }
  return least;
}

/// Below its grain, a fine fraction is rounded to nothing, and a program may seem to grow though it
/// will level off. That cannot be if it costs the same under a coarse fraction.
std::int64_t Judge::firstSize(const Program& program) const {
  if (kGrainsPerLadder * grain_ <= kSmallestTrial) return kSmallestTrial;
  const auto costUnder = [&](const Rules& rules) {
    return runProgram(program, rules, kSizeForGrain, kScreeningEffort)
        .costs.perOperation(game_.cost);
  };
  const double own = costUnder(game_.rules);
  const double allowed = own > kCostOfASquare ? kUnmovedShare * own : 0;
  return std::abs(costUnder(coarsened(game_.rules)) - own) <= allowed ? kSmallestTrial
                                                                      : kGrainsPerLadder * grain_;
}

LadderPlan Judge::trialLadder(const Program& program) const {
  const auto perN = static_cast<std::uint64_t>(operationsPerN(program));
  const std::int64_t first = firstSize(program);
  const auto scale =
      static_cast<std::uint64_t>(std::min(first / kSmallestTrial, kMostEffortForGrain));
  return planThatFits(program, first, kTrialRungs,
                      scale * std::min(perN * perN, kMostEffortForLength) * kTrialEffort);
}

LadderPlan Judge::finalLadder(const Program& program) const {
  const LadderPlan trial = trialLadder(program);
  const std::int64_t first = std::max(kSmallestFinding, trial.first);
  return planThatFits(program, first, first == kSmallestFinding ? kFinalRungs : kTrialRungs + 1,
                      kFinalEffortFactor * static_cast<std::uint64_t>(trial.mostEffort));
}

Judgement Judge::judgementOf(const CountLadder& ladder) const {
  if (ladder.rungs.empty()) return {};
  const CauseShares blame = ladder.blame(game_.cost);
  Judgement judgement{ladder.growth(game_.cost), largestShare(blame),
                      ladder.rungs[0].costs.perOperation(game_.cost), hasOneCause(blame)};
  for (const Sample& rung : ladder.rungs)
    judgement.perOperation = std::min(judgement.perOperation, rung.costs.perOperation(game_.cost));
  // It has to hold at every size, not only at the top.
  for (std::size_t at = 1; at < ladder.rungs.size() && judgement.growth.aboveLinear(); ++at)
    if (ladder.rungs[at].costs.perOperation(game_.cost) <=
        ladder.rungs[at - 1].costs.perOperation(game_.cost))
      judgement.growth = {};
  return judgement;
}

Judgement Judge::judgement(const Program& program) const {
  if (!admits(program)) return {};
  const auto sample = [&](std::int64_t n, std::uint64_t effort) {
    return runProgram(program, game_.rules, n, effort, budget_);
  };
  const LadderPlan plan = trialLadder(program);
  if (plan.largest < plan.first << (kFewestRungs - 1)) return {};
  return judgementOf(climbCounts(sample, game_.cost, plan, Wanted::OneCost));
}

} // namespace luaadv::model
