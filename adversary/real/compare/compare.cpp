// Counts are exact, and are compared as they are. Times may come from another machine, so they
// count only as a change of growth, and only if the times at a common size differ plainly too. A
// growth passes if time shows that it is no steeper, or if the two builds' times keep in step. A
// stored ladder is judged anew, since the release that saved it may have judged it wrongly.

#include "adversary/real/compare/compare.hpp"

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/real/interpreter/time_plan.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

namespace luaadv::real {
namespace {

/// String hashes change with each process, and one rehash more or less is luck. The size of a table
/// is not.
constexpr double kStringSlack = 1.5;
/// Growth in time counts as changed only if the time itself differs this much at one size.
constexpr double kClearTimeRatio = 3;
/// Two times keep in step while their ratio rises by less, as it can from noise and caches.
constexpr double kRatioInStep = 1.5;
/// For a ladder that has a peak but no clear growth: more than any two machines differ by.
constexpr double kClearPeakRatio = 12;
/// A part that grows fourfold or eightfold is at its worst only at every second or third size.
constexpr std::size_t kSizesCompared = 3;
/// How often a ladder is timed again before its question is left open.
constexpr int kRetimings = 4;

constexpr const CountMeasure& kNodes = kCountMeasures[1];
constexpr const CountMeasure& kPeakBytes = kCountMeasures[2];

/// The largest sizes at which both were counted, largest first.
std::vector<std::pair<CountRung, CountRung>> comparedCounts(const Measurement& a,
                                                            const Measurement& b) {
  auto pairs = commonRungs(a.counts, b.counts);
  std::ranges::reverse(pairs);
  pairs.resize(std::min(pairs.size(), kSizesCompared));
  return pairs;
}

/// How many times as long `worse` takes, at each size that both have.
std::vector<double> timeRatios(const Measurement& worse, const Measurement& better) {
  const auto common = commonRungs(worse.times, better.times);
  const bool paced = std::ranges::all_of(common, [](const auto& pair) {
    return pair.first.conditions.pace && pair.second.conditions.pace;
  });
  return mapped(common, [&](const auto& pair) {
    const auto& [bad, good] = pair;
    return paced ? bad.conditions.paced(bad.seconds) / good.conditions.paced(good.seconds)
                 : bad.seconds / good.seconds;
  });
}

double largestOfLast(std::span<const double> ratios, std::size_t sizes) {
  return std::ranges::max(ratios.last(std::min(ratios.size(), sizes)));
}

/// Whether `worse` falls behind at the top, beyond its usual ratio over the smaller sizes.
bool fallsBehind(const Measurement& worse, const Measurement& better) {
  std::vector<double> ratios = timeRatios(worse, better);
  if (ratios.size() < 2) return false;
  const double top = largestOfLast(ratios, worse.by(Source::Time).peaks ? kSizesCompared : 1);
  ratios.pop_back();
  std::ranges::sort(ratios);
  return top > kRatioInStep * ratios[(ratios.size() - 1) / 2];
}

/// The most that `worse` takes longer, at the last sizes that both have. Past the end of a ladder
/// that was linear it is taken to stay so, but only if the two had clearly parted by then.
/// Otherwise both may bend there.
double timeRatio(const Measurement& worse, const Measurement& better) {
  const std::vector<double> ratios = timeRatios(worse, better);
  if (ratios.empty()) return 0;
  const double most = largestOfLast(ratios, kSizesCompared);
  if (!better.by(Source::Time).growth.isLinear() || !fallsBehind(worse, better)) return most;
  const auto each = [](const TimeRung& rung) { return rung.seconds / static_cast<double>(rung.n); };
  return std::max(most, ratios.back() * each(worse.times.back()) /
                            each(commonTop(worse.times, better.times)->first));
}

bool exceeds(std::uint64_t bad, std::uint64_t good, double factor, std::uint64_t trifle) {
  return bad > good + trifle && static_cast<double>(bad) > factor * static_cast<double>(good);
}

/// The growths, if `worse` clearly grows faster than `better`.
std::optional<CostChange> growsFaster(const Measurement& worse, const Measurement& better,
                                      double tolerance) {
  const auto growthsBy = [&](Source source) {
    return Both{better.by(source).growth, worse.by(source).growth};
  };
  const Both overall{better.growth(), worse.growth()};
  const auto change = [&](Measure measure, Both<Growth> own) {
    using Aspect = CostChange::Aspect;
    const bool isOverall = overall.patched > overall.base;
    return CostChange{.measure = measure,
                      .aspect = isOverall ? Aspect::Growth : Aspect::OwnGrowth,
                      .growth = isOverall ? overall : own};
  };
  const auto nodes = growthsBy(Source::Counts);
  if (nodes.patched.aboveLinear() && nodes.patched > nodes.base &&
      (!nodes.base.isUnclear() || nodes.patched.isPower())) {
    const double factor = nodes.base.isUnclear() ? kClearTimeRatio
                          : worse.stringKeys     ? kStringSlack
                                                 : 1;
    for (const auto& [bad, good] : comparedCounts(worse, better))
      if (exceeds(bad.nodes.least, good.nodes.most, factor, kNodes.trifle))
        return change(Measure::Nodes, nodes);
  }
  const auto timed = growthsBy(Source::Time);
  if (timed.patched.isPower() && timed.patched > std::max(timed.base, nodes.base) &&
      timeRatio(worse, better) > kClearTimeRatio &&
      (!timed.base.isUnclear() || fallsBehind(worse, better)))
    return change(Measure::Time, timed);
  if (worse.by(Source::Time).peaks && timed.base.isLinear() &&
      timeRatio(worse, better) > kClearPeakRatio)
    return change(Measure::Time, timed);
  const auto modelled = commonTop(worse.modelled, better.modelled);
  if (modelled && worse.reading().source == Source::Model && !overall.base.isUnclear() &&
      overall.patched > overall.base &&
      rungOf(modelled->first).cost > (1 + tolerance) * rungOf(modelled->second).cost)
    return change(Measure::Work, overall);
  return std::nullopt;
}

/// A regression is one at any size, and an improvement one at every size.
std::vector<CostChange> largerAmounts(const Measurement& worse, const Measurement& better,
                                      double tolerance, Effect effect) {
  std::vector<CostChange> found;
  const auto counts = comparedCounts(worse, better);
  const double slack = worse.stringKeys ? kStringSlack : 1;
  for (const CountMeasure& one : kCountMeasures) {
    const auto differs = [&](const auto& pair) {
      return exceeds((pair.first.*one.field).least, (pair.second.*one.field).most,
                     (1 + tolerance) * (&one == &kPeakBytes ? 1 : slack), one.trifle);
    };
    const auto at = std::ranges::find_if(counts, differs);
    if (at != counts.end() && (effect == Effect::Worse || std::ranges::all_of(counts, differs)))
      found.push_back({.measure = one.measure,
                       .n = at->first.n,
                       .amount = {(at->second.*one.field).most, (at->first.*one.field).least}});
  }
  const auto times = commonTop(worse.times, better.times);
  if (counts.empty() && times && worse.listed && better.listed && times->second.bytes > 0 &&
      exceeds(times->first.bytes, times->second.bytes, (1 + tolerance) * slack, kPeakBytes.trifle))
    found.push_back({.measure = Measure::Bytes,
                     .n = times->first.n,
                     .amount = {times->second.bytes, times->first.bytes}});
  return found;
}

/// The ways in which the side that `effect` calls the worse one is so.
std::vector<CostChange> changesFor(Effect effect, const Measurement& now, const Measurement& before,
                                   double tolerance) {
  const bool improves = effect == Effect::Better;
  const Measurement& worse = improves ? before : now;
  const Measurement& better = improves ? now : before;
  // What is still slow at some sizes, or cannot be told, has not improved.
  const bool stillSlow = better.growth().isPower() || better.by(Source::Time).peaks;
  std::vector<CostChange> changes;
  if (!improves || !stillSlow) changes = largerAmounts(worse, better, tolerance, effect);
  if (const auto growth = growsFaster(worse, better, tolerance);
      growth && (!improves || !better.growth().isUnclear()))
    changes.insert(changes.begin(), *growth);
  for (CostChange& change : changes) {
    change.effect = effect;
    if (!improves) continue;
    std::swap(change.amount.base, change.amount.patched);
    std::swap(change.growth.base, change.growth.patched);
  }
  return changes;
}

/// Noise can drive a ladder far past the sizes that a verdict is about, and leave it unclear there.
/// But a square is at most the whole of the last run, and at a smaller size it may then be less
/// than what time can see at all.
bool rulesOutASquareAt(const Measurement& measured, std::int64_t n) {
  constexpr double kShareThatTimeMisses = 0.25;
  const Estimate timed = measured.by(Source::Time);
  const auto there = std::ranges::find(measured.times, n, &TimeRung::n);
  if (timed.doubt != Doubt::Steepening || timed.peaks || there == measured.times.end())
    return false;
  const TimeRung& top = measured.times.back();
  const double part = static_cast<double>(there->ops) / static_cast<double>(top.ops);
  return top.seconds * part * part < kShareThatTimeMisses * there->seconds;
}

/// Whether time by itself shows that `now` grows no faster.
bool isNoSteeper(const Measurement& now, const Measurement& before) {
  const Growth timed = now.by(Source::Time).growth;
  return !timed.isUnclear() && timed <= std::max({before.by(Source::Time).growth, before.growth(),
                                                  Growth{Growth::Order::Linear}});
}

/// For two ladders in which no regression was found: is that because there is none?
Answer answerOnGrowth(const Measurement& now, const Measurement& before) {
  const auto times = commonTop(now.times, before.times);
  if (!times) return Answer::open("the two ran at no common size; give both the same --timeout");
  const bool weighed = commonTop(now.counts, before.counts) ||
                       (now.listed && times->first.bytes > 0 && times->second.bytes > 0);
  if (now.times.size() == 1 && before.times.size() == 1 && !now.cutShort)
    return weighed ? Answer::passed()
                   : Answer::open("it takes no size and its operations cannot be counted, so only "
                                  "its time is known; add --count");
  if (isNoSteeper(now, before)) return Answer::passed();

  const Estimate timed = now.by(Source::Time);
  const bool isSlower = timeRatio(now, before) > kClearTimeRatio;
  if (timed.doubt == Doubt::Flat && isSlower)
    return Answer::open("it takes longer, but its time does not depend on n; add --count");
  if (timed.doubt == Doubt::TooFewSizes && (isSlower || !weighed))
    return Answer::open("too few sizes finished to tell its growth; give it a longer --timeout");
  const std::string top = "n = " + grouped(times->first.n);
  if (fallsBehind(now, before))
    return Answer::open("its time falls behind the baseline's at " + top +
                        ", which is too little to tell whether it grows faster; use a quieter "
                        "machine, or compare with the baseline's interpreter");
  if (times->first.n == now.times.back().n) return Answer::passed();
  const Growth allowed = std::max(before.growth(), before.savedModelGrowth.value_or(Growth()));
  if (now.growth().isPower() && now.growth() > allowed)
    return Answer::open(
        "it turns " + growthLabel(now.growth()) + " past " + top +
        ", where the baseline ends; save that again, or compare with its interpreter");
  if (isSlower && !rulesOutASquareAt(now, std::min(times->first.n, kThoroughTiming.reach)))
    return Answer::open("it takes longer, but its growth is unclear; add --count");
  return Answer::passed();
}

/// Gives the baseline the sizes that it lacks, or else doubles the size on both sides.
bool timeFurther(Measurement& now, Measurement& before, const Build& build, const Build* baseline,
                 const NamedCase& subject) {
  const auto baselineHas = [&](std::int64_t n) {
    return std::ranges::count(before.times, n, &TimeRung::n) > 0;
  };
  for (const TimeRung& rung : now.times)
    if (baseline != nullptr && !baselineHas(rung.n) && rung.n > before.times.front().n)
      return timeAlsoAt(before, *baseline, subject, rung.n);
  const std::int64_t next = 2 * now.times.back().n;
  return now.by(Source::Time).doubt != Doubt::Flat && (baseline != nullptr || baselineHas(next)) &&
         timeAlsoAt(now, build, subject, next);
}

/// Noise only adds time, so a run that was disturbed is mended by another, and a true rise is not.
bool timeAgain(Measurement& now, const Measurement& before, const Build& build,
               const NamedCase& subject) {
  return std::ranges::count_if(commonRungs(now.times, before.times), [&](const auto& pair) {
           return timeAlsoAt(now, build, subject, pair.first.n);
         }) > 0;
}

} // namespace

Answer answerIfTheBaseFails(bool isOurs, ChildResult::End end, const std::string& failure) {
  if (end == ChildResult::End::Interrupted) return Answer::open(kOutOfTime);
  const std::string why = "it fails on the base " + failure;
  return isOurs && end <= ChildResult::End::Failed
             ? Answer::moot(why)
             : Answer::open(why + "; make it run there too, or leave it out");
}

void excuseTimeOut(Measurement& now, const Measurement& before, double limitSeconds) {
  if (now.end != ChildResult::End::TimedOut || before.digest != now.digest) return;
  const auto there = std::ranges::find(before.times, now.lastSize, &TimeRung::n);
  const bool nearLimit =
      before.end == ChildResult::End::TimedOut ? before.lastSize <= now.lastSize
      : there != before.times.end()
          ? kClearTimeRatio * there->seconds >= limitSeconds
          : before.cutShort ||
                (!before.growth().isLinear() && before.mostSecondsAt(now.lastSize) >= limitSeconds);
  if (!nearLimit) return;
  now.failure.reset();
  now.cutShort = "it needs more than " + duration(limitSeconds) +
                 " (--timeout), and the baseline is not much quicker";
}

bool mayImprove(const Measurement& now, const Measurement& before) {
  return now.listed || now.numbers == Numbers::Wide || before.numbers != Numbers::Wide;
}

Answer answerOn(const Measurement& now) {
  if (now.failure) return Answer::failed(*now.failure);
  if (now.unfinished()) return Answer::open(kOutOfTime);
  return now.times.empty() ? Answer::open(*now.cutShort) : Answer::passed();
}

Comparison compare(const Measurement& now, const Measurement& before, double tolerance) {
  if (Answer alone = answerOn(now); !alone.is(Outcome::Passed)) return {std::move(alone)};
  if (before.digest != now.digest) return {Answer::moot("the case has changed since the baseline")};
  if (before.failure) return {answerIfTheBaseFails(now.isOurs, before.end, *before.failure)};
  if (Answer alone = answerOn(before); !alone.is(Outcome::Passed)) return {std::move(alone)};
  if (std::minmax({now.numbers, before.numbers}) == std::pair(Numbers::Wide, Numbers::TooNarrow))
    return {Answer::moot(std::string("its keys overflow the 32-bit numbers of ") +
                         (now.numbers == Numbers::Wide ? "the baseline" : "this build"))};
  std::vector<CostChange> changes = changesFor(Effect::Worse, now, before, tolerance);
  if (mayImprove(now, before))
    std::ranges::move(changesFor(Effect::Better, now, before, tolerance),
                      std::back_inserter(changes));
  return Comparison::of(std::move(changes), answerOnGrowth(now, before));
}

Comparison settle(Measurement& now, Measurement& before, const Build& build, const Build* baseline,
                  const NamedCase& subject, double tolerance) {
  excuseTimeOut(now, before, build.lua.limits().seconds);
  for (int retimings = 0;;) {
    Comparison comparison = compare(now, before, tolerance);
    if (!now.isComplete() || !before.isComplete() || !subject.hasSize() ||
        comparison.answer.is(Outcome::Moot) || isNoSteeper(now, before))
      return comparison;
    // Only a pass with the same sizes on both sides is beyond doubt, if those are to be had.
    const bool lacksSizes = baseline != nullptr && before.times.back().n < now.times.back().n;
    const bool isOpen = comparison.answer.is(Outcome::Open);
    if ((lacksSizes || isOpen) && timeFurther(now, before, build, baseline, subject)) continue;
    if (isOpen && retimings++ < kRetimings && timeAgain(now, before, build, subject)) continue;
    return build.lua.limits().deadline.expired() && !comparison.answer.is(Outcome::Failed)
               ? Comparison{Answer::open(kOutOfTime)}
               : comparison;
  }
}

std::pair<Measurement, Comparison> compareWith(const Build& baseline, Measurement& now,
                                               const Build& build, const NamedCase& subject,
                                               double tolerance) {
  Measurement before = measure(
      baseline, subject, baseline.rules == build.rules ? now.modelled : std::vector<ModelRung>());
  Comparison comparison = settle(now, before, build, &baseline, subject, tolerance);
  return {std::move(before), std::move(comparison)};
}

} // namespace luaadv::real
