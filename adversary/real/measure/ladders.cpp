#include "adversary/real/measure/ladders.hpp"

#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"
#include "adversary/support/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace luaadv::real {
namespace {

/// The jobs of one side under one seed, or a share of them.
struct Errand {
  CountedSide* side = nullptr;
  std::size_t seed = 0;
  std::vector<CountWish> wishes;
  bool guesses = false;
};

bool lacks(const CountedLadder& ladder, std::int64_t n, std::size_t seed) {
  const auto size = ladder.sizes.find(n);
  return !ladder.failures.contains(n) &&
         (size == ladder.sizes.end() || size->second.bySeed.size() <= seed);
}

void addErrands(std::vector<Errand>& errands, CountedSide* side,
                std::span<const CountWish> wishes) {
  for (std::size_t seed = 0; side->counter != nullptr && seed < kMostSeeds; ++seed) {
    Errand errand{side, seed};
    std::ranges::copy_if(wishes, std::back_inserter(errand.wishes), [&](const CountWish& wish) {
      return seed < wish.seeds && lacks(side->ladders[wish.subject], wish.n, seed);
    });
    if (!errand.wishes.empty()) errands.push_back(std::move(errand));
  }
}

/// Each core gets an errand. A case stays whole, and neighbours, which cost alike, are parted.
std::vector<Errand> dealtOut(const std::vector<Errand>& errands, unsigned cores) {
  const std::size_t hands = std::max<std::size_t>(cores / errands.size(), 1);
  std::vector<Errand> dealt;
  for (const Errand& errand : errands)
    for (std::size_t hand = 0; hand < hands; ++hand) {
      Errand share = errand;
      std::erase_if(share.wishes,
                    [&](const CountWish& one) { return one.subject % hands != hand; });
      dealt.push_back(std::move(share));
    }
  return dealt;
}

void runErrands(std::vector<Errand> errands, std::span<const NamedCase> cases,
                const Budget& budget) {
  if (errands.empty()) return;
  errands = dealtOut(errands, budget.jobs);
  auto counts = parallelMap(errands.size(), budget.jobs, [&](std::size_t at) {
    const auto jobOf = [&](const CountWish& wish) {
      return CountJob{&cases[wish.subject], wish.n, errands[at].guesses};
    };
    return errands[at].side->counter->count(mapped(errands[at].wishes, jobOf), errands[at].seed);
  });
  for (std::size_t at = 0; at < errands.size(); ++at)
    for (std::size_t job = 0; job < counts[at].size(); ++job) {
      const CountWish& wish = errands[at].wishes[job];
      CountedLadder& ladder = errands[at].side->ladders[wish.subject];
      Count& count = counts[at][job];
      if (count.failure) ladder.failures.emplace(wish.n, *count.failure);
      if (count.skipped || ladder.failures.contains(wish.n)) continue;
      CountedLadder::Size& size = ladder.sizes[wish.n];
      if (size.bySeed.empty()) size.profile = std::move(count.profile);
      size.bySeed.push_back(count.amount);
      size.cutShort = size.cutShort || count.cutShort;
    }
}

Rung rungAt(std::int64_t n, double count) {
  return countedRung(n, static_cast<double>(n), count, count);
}

/// A sort's luck with its pivots is too rough for any curve to fit. Its logarithm still shows if
/// the cost for each n rises over every two doublings of the last five, and not ever faster.
bool risesSteadily(std::span<const Rung> rungs) {
  constexpr std::size_t kSizes = 6;
  constexpr double kLeastRise = 1.03; // The collector's phase alone seldom does that four times.
  constexpr double kMostRise = 1.5;
  if (rungs.size() < kSizes) return false;
  const auto each =
      mapped(rungs.last(kSizes), [](const Rung& rung) { return rung.cost / rung.size; });
  for (std::size_t at = 2; at < kSizes; ++at)
    if (each[at] < kLeastRise * each[at - 2] || each[at] > kMostRise * each[at - 2]) return false;
  return true;
}

/// The sizes that `climb` would ask for if the ladder went on as it has so far. A ladder of one
/// size is taken for a square, which asks for least.
std::vector<std::int64_t> sizesForeseen(const CountedLadder& ladder, const LadderPlan& plan) {
  std::vector<std::int64_t> missing;
  const auto source = [&](std::int64_t n) -> std::optional<Rung> {
    if (const auto size = ladder.sizes.find(n); size != ladder.sizes.end())
      return rungAt(n, static_cast<double>(size->second.bySeed[0]));
    if (ladder.failures.contains(n)) return std::nullopt;
    missing.push_back(n);
    if (ladder.sizes.empty()) return std::nullopt;
    const auto top = ladder.sizes.rbegin();
    const auto countOf = [](const auto& entry) {
      return static_cast<double>(entry->second.bySeed[0]);
    };
    const double doubling = ladder.sizes.size() > 1 ? countOf(top) / countOf(std::next(top)) : 4;
    const double doublings = std::log2(static_cast<double>(n) / static_cast<double>(top->first));
    return rungAt(n, countOf(top) * std::pow(doubling, doublings));
  };
  climb(source, plan);
  // The first doubling tells the trend, and the size below costs least.
  if (ladder.sizes.empty() && !missing.empty() && plan.smallest < plan.first)
    missing.insert(missing.begin(), plan.first / 2);
  return missing;
}

/// How many of them were skipped depends on the machine, and each seed would cost them again.
void dropWrongGuesses(CountedLadder& ladder, const LadderPlan& plan) {
  const auto dear = std::ranges::find_if(ladder.sizes, [&](const auto& entry) {
    return entry.first >= plan.first &&
           static_cast<double>(entry.second.bySeed[0]) > plan.mostEffort;
  });
  if (dear != ladder.sizes.end()) ladder.sizes.erase(std::next(dear), ladder.sizes.end());
}

} // namespace

std::uint64_t CountedLadder::Size::mean() const {
  return std::accumulate(bySeed.begin(), bySeed.end(), std::uint64_t{0}) / bySeed.size();
}

Estimate CountedLadder::estimate() const {
  // At the smallest sizes each rehash's own overhead, which grows as log n, fits no curve.
  constexpr std::size_t kSizesJudged = 5;
  const auto rungs = mapped(sizes, [](const auto& entry) {
    return rungAt(entry.first, static_cast<double>(entry.second.bySeed[0]));
  });
  Estimate found = estimateGrowth(std::span(rungs).last(std::min(rungs.size(), kSizesJudged)));
  if (found.growth.isUnclear()) found = estimateGrowth(rungs);
  const bool isNamed = found.isSure() && found.growth.aboveLinear();
  if (!isNamed && reachesLargeSizes() && risesSteadily(rungs))
    return {{Growth::Order::NLogN}, Confidence::Likely, Doubt::None, found.upTo};
  const bool tooSmall = !found.growth.isPower() && found.upTo < kThoroughCounting.first;
  return tooSmall ? Estimate{.doubt = Doubt::TooFewSizes, .upTo = found.upTo} : found;
}

bool CountedLadder::reachesLargeSizes() const {
  if (sizes.empty()) return false;
  const auto& [n, size] = *sizes.rbegin();
  return n >= kCountingForGrowth.largest ||
         3 * static_cast<double>(size.bySeed[0]) > kCountingForGrowth.mostEffort;
}

std::optional<std::string> CountedLadder::firstFailure() const {
  for (const auto& [n, failure] : failures) {
    // A program may not work at the smallest sizes.
    if (failure.end == ChildResult::End::Failed && !sizes.empty() && n < sizes.begin()->first)
      continue;
    if (failure.end == ChildResult::End::Interrupted) return kOutOfTime;
    return "counting it failed at n = " + grouped(n) + ": " + failure.what() +
           (failure.end == ChildResult::End::TimedOut ? "; give it a longer --timeout" : "");
  }
  return std::nullopt;
}

void fulfil(std::span<const CountWish> wishes, std::span<const NamedCase> cases,
            std::initializer_list<CountedSide*> sides, const Budget& budget) {
  std::vector<Errand> errands;
  for (CountedSide* side : sides) {
    side->ladders.resize(cases.size());
    addErrands(errands, side, wishes);
  }
  runErrands(std::move(errands), cases, budget);
}

LadderPlan countingPlanFor(const NamedCase& subject) {
  LadderPlan plan = subject.isOurs ? kCorpusCounting : kThoroughCounting;
  if (!subject.hasSize()) plan.smallest = plan.largest = plan.first;
  return plan;
}

void climbTogether(std::span<const NamedCase> cases, std::span<const LadderPlan> plans,
                   std::initializer_list<CountedSide*> sides, const Budget& budget) {
  for (bool goesOn = true; goesOn;) {
    std::vector<Errand> errands;
    for (CountedSide* side : sides) {
      side->ladders.resize(cases.size());
      std::vector<CountWish> wishes;
      for (std::size_t at = 0; at < cases.size(); ++at)
        for (const std::int64_t n : sizesForeseen(side->ladders[at], plans[at]))
          wishes.push_back({at, n});
      addErrands(errands, side, wishes);
    }
    goesOn = !errands.empty();
    for (Errand& errand : errands) errand.guesses = true;
    runErrands(std::move(errands), cases, budget);
  }
  for (CountedSide* side : sides)
    for (std::size_t at = 0; side->counter != nullptr && at < cases.size(); ++at)
      dropWrongGuesses(side->ladders[at], plans[at]);
}

std::vector<CountWish> everySize(const CountedSide& side, std::size_t seeds) {
  std::vector<CountWish> wishes;
  for (std::size_t at = 0; at < side.ladders.size(); ++at)
    for (const auto& [n, size] : side.ladders[at].sizes) wishes.push_back({at, n, seeds});
  return wishes;
}

} // namespace luaadv::real
