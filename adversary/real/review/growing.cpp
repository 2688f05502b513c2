#include "adversary/real/review/growing.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

/// As the cost of the dearer side went from half the size, but no more than a square does.
double nextCost(const PairedCounts& blocks, std::int64_t n) {
  const auto costAt = [&](std::int64_t size) {
    double cost = 0;
    for (const Side side : kSides)
      if (const auto& sizes = blocks.ladder(side, 0).sizes; sizes.contains(size))
        cost = std::max(cost, static_cast<double>(sizes.at(size).bySeed[0]));
    return cost;
  };
  return costAt(n) * std::clamp(costAt(n) / std::max(costAt(n / 2), 1.0), 2.0, 4.0);
}

} // namespace

Judged judged(const Comparison& comparison, const PairedCounts& measured,
              const PairedCounts& located, std::size_t subject, const Instruments& instruments) {
  Judged result{comparison.answer.is(Outcome::Failed) ? measured.completeness(subject)
                                                      : comparison.answer};
  if (!comparison.changes.empty() && comparison.changes[0].effect != Effect::None)
    result.change = placed(comparison.changes[0], measured, located, subject, instruments);
  return result;
}

Judged grown(const PlacedChange& change, std::int64_t from, const Instruments& instruments,
             const Budget& budget) {
  const std::span cases(&change.subject, 1);
  PairedCounts blocks(Measure::Instructions, instruments.quick(), cases, budget);
  PairedCounts bytes(Measure::Bytes, instruments.bytes, cases, budget);
  PairedCounts& counts = change.measure == Measure::Bytes ? bytes : blocks;
  const auto count = [&](const std::vector<CountWish>& wishes) {
    blocks.count(wishes);
    counts.count(wishes);
  };
  std::vector<CountWish> below;
  for (std::int64_t n = from; n >= std::min(from, countingPlanFor(change.subject).smallest); n /= 2)
    below.insert(below.begin(), {0, n});
  count(below);

  const double step = std::log1p(instruments.tolerance);
  const auto distanceAt = [&](std::int64_t n) {
    const double distance = std::log(counts.firstRatio(0, n).value_or(1));
    return change.direction() == Direction::Up ? distance : -distance;
  };
  // Counters that miss the interpreter's own work give too large a ratio.
  const bool needsCallgrind = change.measure == Measure::Instructions &&
                              instruments.whole().base != instruments.blocks.base;
  std::int64_t top = from;
  double farthest = distanceAt(top);
  while (change.subject.hasSize() && counts.firstRatio(0, top) &&
         !(needsCallgrind && top >= change.n)) {
    const auto [least, most] =
        std::minmax({distanceAt(top), distanceAt(top / 2), distanceAt(top / 4)});
    const bool isAffordable = nextCost(blocks, top) <= kLargeInstructions;
    if (top < change.n
            ? !isAffordable && farthest > distanceAt(from) + step
            : !isAffordable || most - least <= step / 2 || top >= instruments.largeSize())
      break;
    count({{0, top *= 2}});
    farthest = std::max(farthest, distanceAt(top));
  }
  std::int64_t n = from;
  while (distanceAt(n) < farthest - step / 2) n *= 2;
  PairedCounts exact(Measure::Instructions, instruments.callgrind, cases, budget);
  PairedCounts& deciding =
      needsCallgrind && nextCost(blocks, n) <= kLargeInstructions ? exact : counts;
  Judged result = judged(deciding.compareAt({{0, n}}, instruments.tolerance)[0], deciding, blocks,
                         0, instruments);
  if (result.change) {
    result.change->question = change.question;
    result.change->isOrdinary = change.isOrdinary;
  }
  return result;
}

std::vector<std::optional<Comparison>> secondOpinions(PairedCounts& callgrind,
                                                      std::span<const CountWish> wishes,
                                                      std::span<const Ratio> estimates,
                                                      double tolerance) {
  callgrind.settleEveryCase();
  callgrind.count(wishes);
  const double step = std::log1p(tolerance);
  std::vector<CountWish> doubtful;
  std::vector<std::size_t> positions;
  for (std::size_t at = 0; at < wishes.size(); ++at) {
    const auto exact = callgrind.firstRatio(wishes[at].subject, wishes[at].n);
    const double seen = std::log(exact.value_or(1));
    const double estimated = std::log(estimates[at].value);
    if (exact && (std::abs(seen) > step) == (std::abs(estimated) > step) &&
        std::abs(seen - estimated) <= std::max(step, std::abs(estimated)) / 2)
      continue;
    doubtful.push_back(wishes[at]);
    positions.push_back(at);
  }
  std::vector<std::optional<Comparison>> opinions(wishes.size());
  for (auto at = positions.begin(); Comparison& exact : callgrind.compareAt(doubtful, tolerance))
    opinions[*at++] = std::move(exact);
  return opinions;
}

} // namespace luaadv::real
