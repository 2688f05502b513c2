#include "adversary/real/compare/paired_counts.hpp"

#include "adversary/support/ranges.hpp"

#include <algorithm>
#include <ranges>

namespace luaadv::real {
namespace {

/// A part that grows fourfold is at its worst only at every second size.
constexpr std::size_t kLargestSizesCompared = 2;

} // namespace

PairedCounts::PairedCounts(Measure measure, Counters counters, std::span<const NamedCase> cases,
                           const Budget& budget)
    : measure_(measure), sides_(forBoth([&](Side side) {
        return CountedSide{counters[side], std::vector<CountedLadder>(cases.size())};
      })),
      cases_(cases), budget_(budget) {}

void PairedCounts::climb() {
  climbTogether(cases_, mapped(cases_, countingPlanFor), {&sides_.base, &sides_.patched}, budget_);
}

void PairedCounts::climb(const LadderPlan& plan) {
  climbTogether(cases_, std::vector(cases_.size(), plan), {&sides_.base, &sides_.patched}, budget_);
}

void PairedCounts::count(std::span<const CountWish> wishes) {
  fulfil(wishes, cases_, {&sides_.base, &sides_.patched}, budget_);
}

std::span<const std::uint64_t> PairedCounts::seedsAt(Side side, std::size_t subject,
                                                     std::int64_t n) const {
  const auto& sizes = ladder(side, subject).sizes;
  return sizes.contains(n) ? std::span(sizes.at(n).bySeed) : std::span<const std::uint64_t>();
}

Ratio PairedCounts::ratioAt(std::size_t subject, std::int64_t n) const {
  return pairedRatio(seedsAt(Side::Patched, subject, n), seedsAt(Side::Base, subject, n),
                     sides_.patched.counter->trifle());
}

std::optional<double> PairedCounts::firstRatio(std::size_t subject, std::int64_t n) const {
  const auto seeds = forBoth([&](Side side) { return seedsAt(side, subject, n); });
  if (seeds.base.empty() || seeds.patched.empty()) return std::nullopt;
  const double ratio =
      pairedRatio(seeds.patched.first(1), seeds.base, sides_.patched.counter->trifle()).value;
  // A run that was cut short may have been far the dearer, but never the cheaper.
  const bool isBound = ladder(ratio > 1 ? Side::Base : Side::Patched, subject).sizes.at(n).cutShort;
  return isBound ? std::nullopt : std::optional(ratio);
}

Answer PairedCounts::completeness(std::size_t subject) const {
  if (const auto why = ladder(Side::Patched, subject).firstFailure()) return Answer::open(*why);
  const auto why = ladder(Side::Base, subject).firstFailure();
  return !why ? Answer::passed() : Answer::open(why == kOutOfTime ? *why : "on the base, " + *why);
}

/// 0 if there is none.
std::int64_t PairedCounts::sizeToCompare(std::size_t subject, double tolerance) const {
  std::int64_t chosen = 0;
  std::size_t looked = 0;
  for (const auto& [n, size] : std::views::reverse(ladder(Side::Base, subject).sizes)) {
    if (!ladder(Side::Patched, subject).sizes.contains(n) ||
        (sides_.base.counter == nullptr && size.bySeed.size() < kSeedsForAChange))
      continue;
    if (chosen == 0 || ratioAt(subject, n).value >
                           (1 + tolerance / 2) * std::max(ratioAt(subject, chosen).value, 1.0))
      chosen = n;
    if (++looked == kLargestSizesCompared) break;
  }
  return chosen;
}

Comparison PairedCounts::comparisonOf(const CountWish& wish, double tolerance) const {
  const auto& [subject, n, seeds] = wish;
  Answer answer = completeness(subject);
  const auto unless = [&](const std::string& why) {
    if (answer.is(Outcome::Passed)) answer = Answer::open(why);
  };
  const Ratio ratio = ratioAt(subject, n);
  if (n == 0 || ratio.seeds < seeds) {
    unless(sides_.base.counter == nullptr ? "the baseline has no such counts; save it again"
                                          : "the two sides were counted at no common size");
    return {answer};
  }
  const auto size = forBoth([&](Side side) { return &ladder(side, subject).sizes.at(n); });
  const CostChange change{
      .measure = measure_,
      .effect = effectOf(ratio, tolerance),
      .n = n,
      .amount = {size.base->mean(), size.patched->mean()},
      .ratio = ratio,
      .growth = forBoth([&](Side side) { return ladder(side, subject).estimate().growth; }),
      .cutShort = size.base->cutShort || size.patched->cutShort};
  if (size.patched->cutShort) unless("it is too slow to count; give it less to do");
  if (ratio.value > 1 + tolerance && !ratio.alwaysNearOne)
    unless("it may be worse, " + ratioText(ratio) +
           ", but its counts vary too much to tell; give "
           "the case more work for each n, or raise --tolerance");
  return Comparison::of({change}, answer);
}

std::vector<Comparison> PairedCounts::compareAt(std::vector<CountWish> wishes, double tolerance) {
  for (CountWish& wish : wishes) wish.seeds = 0;
  for (bool goesOn = true; std::exchange(goesOn, false);) {
    // Once one case has decided the verdict, those near the tolerance are not worth more seeds.
    const bool decided =
        !settlesEveryCase_ && std::ranges::any_of(wishes, [&](const CountWish& wish) {
          const Ratio ratio = ratioAt(wish.subject, wish.n);
          return ratio.isWorse(tolerance) && ratio.seedsWanted(tolerance) <= ratio.seeds;
        });
    for (auto& [subject, n, seeds] : wishes) {
      std::size_t most = n == 0 ? 0 : decided ? kSeedsForAChange : kMostSeeds;
      if (sides_.base.counter == nullptr)
        most = std::min(most, seedsAt(Side::Base, subject, n).size());
      if (const std::size_t wanted = std::min(ratioAt(subject, n).seedsWanted(tolerance), most);
          wanted > seeds)
        std::tie(seeds, goesOn) = std::pair(wanted, true);
    }
    count(wishes);
  }
  return mapped(wishes, [&](const CountWish& wish) { return comparisonOf(wish, tolerance); });
}

std::vector<Comparison> PairedCounts::compare(double tolerance) {
  std::vector<CountWish> wishes;
  wishes.reserve(cases_.size());
  for (std::size_t at = 0; at < cases_.size(); ++at)
    wishes.push_back({at, sizeToCompare(at, tolerance)});
  return compareAt(std::move(wishes), tolerance);
}

} // namespace luaadv::real
