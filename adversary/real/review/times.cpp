#include "adversary/real/review/times.hpp"

#include "adversary/real/compare/paired_times.hpp"
#include "adversary/real/interpreter/timing.hpp"
#include "adversary/support/parallel.hpp"

#include <algorithm>

namespace luaadv::real {

std::vector<PlacedChange> changesOfTime(const Instruments& instruments, const CaseCosts& costs,
                                        const Budget& budget, Verdict& verdict) {
  budget.progress("timing at large sizes");
  const auto isKnown = [&](const LargeRun& run, double ratio) {
    return (ratio > 1 ? run.ratio : 1 / run.ratio) >= kLeastTimeRatio ||
           std::ranges::any_of(costs.changes, [&](const PlacedChange& change) {
             return ratio < 1
                        ? change.effect == Effect::Better
                        : change.effect == Effect::Worse && change.subject.name == run.subject.name;
           });
  };
  const auto times = parallelMap(costs.largeRuns.size(), budget.jobs, [&](std::size_t at) {
    const LargeRun& run = costs.largeRuns[at];
    return compareTimes(instruments.plain, run.subject, run.n,
                        [&](double ratio) { return !isKnown(run, ratio); });
  });
  std::vector<PlacedChange> changes;
  for (std::size_t at = 0; at < times.size(); ++at) {
    const auto& [subject, n, ratio] = costs.largeRuns[at];
    const Question question{subject.name, kTime};
    verdict.answer(question,
                   times[at].answer.is(Outcome::Open) ? times[at].answer : Answer::passed());
    for (const CostChange& change : times[at].changes) {
      PairedCounts blocks(Measure::Instructions, instruments.quick(), {&subject, 1}, budget);
      blocks.count(std::array{CountWish{0, n}});
      changes.push_back(placed(change, blocks, blocks, 0, instruments));
      changes.back().question = question;
    }
  }
  return changes;
}

void addSeconds(std::vector<PlacedChange>& changes, const Instruments& instruments,
                const Budget& budget) {
  constexpr int kRuns = 3;
  parallelFor(changes.size(), budget.jobs, [&](std::size_t at) {
    PlacedChange& change = changes[at];
    if (change.effect < Effect::Better || change.measure != Measure::Instructions ||
        change.isAlone || change.cutShort)
      return;
    Both<double> least{INFINITY, INFINITY};
    try {
      for (int run = 0; run < kRuns; ++run)
        for (const Side side : kSides)
          least[side] = std::min(
              least[side],
              timeOn(instruments.plain[side], {change.subject.text, false}, change.n).seconds);
      change.seconds = least;
    } catch (const ChildFailure&) {
      change.seconds.reset(); // The counts stand without it.
    }
  });
}

} // namespace luaadv::real
