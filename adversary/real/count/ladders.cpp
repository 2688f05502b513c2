#include "adversary/real/count/ladders.hpp"

#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

namespace luaadv {
namespace {

/// A part that grows fourfold is at its worst only at every second size.
constexpr std::size_t kLargestSizesCompared = 2;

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

LadderPlan planFor(const NamedCase& subject) {
  LadderPlan plan = subject.isOurs ? kCorpusCounting : kThoroughCounting;
  if (!subject.hasSize()) plan.smallest = plan.largest = plan.first;
  return plan;
}

/// How many of them were skipped depends on the machine, and each seed would cost them again.
void dropWrongGuesses(CountedLadder& ladder, const LadderPlan& plan) {
  const auto dear = std::ranges::find_if(ladder.sizes, [&](const auto& entry) {
    return entry.first >= plan.first &&
           static_cast<double>(entry.second.bySeed[0]) > plan.mostEffort;
  });
  if (dear != ladder.sizes.end()) ladder.sizes.erase(std::next(dear), ladder.sizes.end());
}

std::span<const std::uint64_t> seedsAt(const CountedSide& side, std::size_t subject,
                                       std::int64_t n) {
  const auto& sizes = side.ladders[subject].sizes;
  return sizes.contains(n) ? std::span(sizes.at(n).bySeed) : std::span<const std::uint64_t>();
}

class CountComparer {
public:
  CountComparer(CountedSide& now, CountedSide& before) : now_(now), before_(before) {}

  Ratio ratioAt(std::size_t subject, std::int64_t n) const {
    return pairedRatio(seedsAt(now_, subject, n), seedsAt(before_, subject, n),
                       now_.counter->trifle());
  }

  std::optional<std::int64_t> sizeToCompare(std::size_t subject, double tolerance) const {
    std::optional<std::int64_t> chosen;
    std::size_t looked = 0;
    for (const auto& [n, size] : std::views::reverse(before_.ladders[subject].sizes)) {
      if (!now_.ladders[subject].sizes.contains(n) ||
          (before_.counter == nullptr && size.bySeed.size() < kSeedsForAChange))
        continue;
      if (!chosen || ratioAt(subject, n).value >
                         (1 + tolerance / 2) * std::max(ratioAt(subject, *chosen).value, 1.0))
        chosen = n;
      if (++looked == kLargestSizesCompared) break;
    }
    return chosen;
  }

  /// Saved counts cannot be added to.
  std::size_t seedsWanted(std::size_t subject, std::int64_t n, double tolerance) const {
    const std::size_t most =
        before_.counter != nullptr ? kMostSeeds : seedsAt(before_, subject, n).size();
    return std::min(ratioAt(subject, n).seedsWanted(tolerance), most);
  }

private:
  CountedSide& now_;
  CountedSide& before_;
};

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
  const bool tooSmall = !found.growth.isPower() && found.upTo < kThoroughCounting.first;
  return tooSmall ? Estimate{.doubt = Doubt::TooFewSizes, .upTo = found.upTo} : found;
}

std::string CountedLadder::whyEmpty() const {
  if (!sizes.empty() || failures.empty()) return {};
  const auto& [n, failure] = *failures.rbegin();
  return "at n = " + grouped(n) + ": " + failure.what();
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

void climbTogether(std::span<const NamedCase> cases, std::initializer_list<CountedSide*> sides,
                   const Budget& budget) {
  for (bool goesOn = true; goesOn;) {
    std::vector<Errand> errands;
    for (CountedSide* side : sides) {
      side->ladders.resize(cases.size());
      std::vector<CountWish> wishes;
      for (std::size_t at = 0; at < cases.size(); ++at)
        for (const std::int64_t n : sizesForeseen(side->ladders[at], planFor(cases[at])))
          wishes.push_back({at, n});
      addErrands(errands, side, wishes);
    }
    goesOn = !errands.empty();
    for (Errand& errand : errands) errand.guesses = true;
    runErrands(std::move(errands), cases, budget);
  }
  for (CountedSide* side : sides)
    for (std::size_t at = 0; side->counter != nullptr && at < cases.size(); ++at)
      dropWrongGuesses(side->ladders[at], planFor(cases[at]));
}

std::vector<CountWish> everySize(const CountedSide& side, std::size_t seeds) {
  std::vector<CountWish> wishes;
  for (std::size_t at = 0; at < side.ladders.size(); ++at)
    for (const auto& [n, size] : side.ladders[at].sizes) wishes.push_back({at, n, seeds});
  return wishes;
}

std::vector<std::optional<CountChange>> compareCounts(std::span<const NamedCase> cases,
                                                      CountedSide& now, CountedSide& before,
                                                      double tolerance, const Budget& budget) {
  const CountComparer comparer(now, before);
  std::vector<CountWish> wishes;
  for (std::size_t at = 0; at < cases.size(); ++at)
    if (const auto n = comparer.sizeToCompare(at, tolerance)) wishes.push_back({at, *n});
  return compareCountsAt(std::move(wishes), cases, now, before, tolerance, budget);
}

std::vector<std::optional<CountChange>> compareCountsAt(std::vector<CountWish> wishes,
                                                        std::span<const NamedCase> cases,
                                                        CountedSide& now, CountedSide& before,
                                                        double tolerance, const Budget& budget) {
  const CountComparer comparer(now, before);
  for (CountWish& wish : wishes) wish.seeds = 0;
  now.ladders.resize(cases.size());
  before.ladders.resize(cases.size());
  for (bool goesOn = true; std::exchange(goesOn, false);) {
    // Once one case has decided the verdict, those near the tolerance are not worth more seeds.
    const bool decided = std::ranges::any_of(wishes, [&](const CountWish& wish) {
      const Ratio ratio = comparer.ratioAt(wish.subject, wish.n);
      return ratio.isWorse(tolerance) && ratio.seedsWanted(tolerance) <= ratio.seeds;
    });
    for (auto& [subject, n, seeds] : wishes)
      if (const std::size_t wanted = std::min(comparer.seedsWanted(subject, n, tolerance),
                                              decided ? kSeedsForAChange : kMostSeeds);
          wanted > seeds)
        std::tie(seeds, goesOn) = std::pair(wanted, true);
    fulfil(wishes, cases, {&now, &before}, budget);
  }
  std::vector<std::optional<CountChange>> changes(cases.size());
  for (const auto& [subject, n, seeds] : wishes)
    if (const Ratio ratio = comparer.ratioAt(subject, n); ratio.seeds >= seeds)
      changes[subject] = {n, now.ladders[subject].sizes.at(n).mean(),
                          before.ladders[subject].sizes.at(n).mean(), ratio};
  return changes;
}

} // namespace luaadv
