// Counts are exact, and are compared as they are. Times may come from another machine, so they
// count only as a change of growth, and only if the times at a common size differ plainly too. A
// stored ladder is judged anew, since the release that saved it may have judged it wrongly.

#include "adversary/real/check/compare.hpp"

#include "adversary/real/interpreter/time_plan.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {
namespace {

using Measure = Difference::Measure;

/// String hashes change with each process, and one rehash more or less is luck. The size of a table
/// is not.
constexpr double kStringSlack = 1.5;
/// Growth in time counts as changed only if the time itself differs this much at one size.
constexpr double kClearTimeRatio = 3;
/// For a ladder that has a peak but no clear growth: more than any two machines differ by.
constexpr double kClearPeakRatio = 12;
/// A part that grows fourfold or eightfold is at its worst only at every second or third size.
constexpr std::size_t kSizesCompared = 3;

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

/// The most that `worse` takes longer, at the last sizes that both have. Past the end of a ladder
/// that was linear it is taken to stay so, but only if the two had clearly parted by then.
/// Otherwise both may bend there.
double timeRatio(const Measurement& worse, const Measurement& better) {
  const auto common = commonRungs(worse.times, better.times);
  if (common.empty()) return 0;
  const bool paced = std::ranges::all_of(common, [](const auto& pair) {
    return pair.first.conditions.pace && pair.second.conditions.pace;
  });
  const auto ratio = [&](const std::pair<TimeRung, TimeRung>& pair) {
    const auto& [bad, good] = pair;
    return (paced ? *good.conditions.pace / bad.conditions.pace.value_or(*good.conditions.pace)
                  : 1) *
           bad.seconds / good.seconds * static_cast<double>(good.n) / static_cast<double>(bad.n);
  };
  double most = ratio(
      std::ranges::max(std::span(common).last(std::min(common.size(), kSizesCompared)), {}, ratio));
  const double parting = ratio(common.back()) / ratio(common.front());
  if (better.byTime().growth.isLinear() && parting > kClearTimeRatio / (paced ? 2 : 1))
    most = std::max(most, ratio({worse.times.back(), common.back().second}));
  return most;
}

bool exceeds(std::uint64_t bad, std::uint64_t good, double factor, std::uint64_t trifle) {
  return bad > good + trifle && static_cast<double>(bad) > factor * static_cast<double>(good);
}

/// Tells the ways in which `worse` is worse than `better`, from old to new.
class Shortfalls {
public:
  enum class Order : std::uint8_t { WorseIsNew, WorseIsOld };

  Shortfalls(const Measurement& worse, const Measurement& better, Order order)
      : worse_(worse), better_(better), order_(order) {}

  std::vector<Difference> list(double tolerance) && {
    const Growth good = better_.growth();
    // What is still slow at some sizes, or cannot be told, has not improved.
    const bool stillSlow = good.isPower() || better_.byTime().peaks;
    const bool improvement = order_ == Order::WorseIsOld;
    if (!improvement || !good.isUnclear()) addGrowth();
    if (!improvement || !stillSlow) addAmounts(1 + tolerance);
    return std::move(found_);
  }

private:
  void add(Difference::Aspect aspect, Measure measure, const std::string& what,
           const std::string& bad, const std::string& good, const std::string& where = {}) {
    found_.push_back(
        {aspect, measure,
         what + " " + (order_ == Order::WorseIsNew ? good + " to " + bad : bad + " to " + good) +
             where});
  }

  void addGrowth() {
    const auto measure = growsFaster(worse_, better_);
    if (!measure) return;
    const Growth bad = worse_.growth();
    const Growth good = better_.growth();
    if (bad > good || (bad != good && measure == Measure::Time))
      add(Difference::Aspect::Growth, *measure, "growth", bad.text(), good.text());
    else if (measure == Measure::Nodes)
      add(Difference::Aspect::Growth, *measure, "growth of nodes", worse_.byCounts().growth.text(),
          better_.byCounts().growth.text());
    else
      add(Difference::Aspect::Growth, *measure, "growth of time", worse_.byTime().growth.text(),
          better_.byTime().growth.text());
  }

  /// A regression is one at any size, and an improvement one at every size.
  void addAmounts(double factor) {
    const auto counts = comparedCounts(worse_, better_);
    for (const CountMeasure& one : kCountMeasures) {
      const double slack = worse_.stringKeys && &one != &kPeakBytes ? kStringSlack : 1;
      const auto differs = [&](const auto& pair) {
        return exceeds((pair.first.*one.field).least, (pair.second.*one.field).most, factor * slack,
                       one.trifle);
      };
      const auto at = std::ranges::find_if(counts, differs);
      if (at == counts.end()) continue;
      if (order_ == Order::WorseIsOld && !std::ranges::all_of(counts, differs)) continue;
      add(Difference::Aspect::Amount, one.measure, one.name, grouped((at->first.*one.field).least),
          grouped((at->second.*one.field).most),
          at == counts.begin() ? "" : " at n = " + grouped(at->first.n));
    }
    const auto times = commonTop(worse_.times, better_.times);
    if (counts.empty() && times && worse_.listed && better_.listed && times->second.bytes > 0 &&
        exceeds(times->first.bytes, times->second.bytes,
                factor * (worse_.stringKeys ? kStringSlack : 1), kPeakBytes.trifle))
      add(Difference::Aspect::Amount, Measure::Bytes, "bytes", grouped(times->first.bytes),
          grouped(times->second.bytes));
  }

  const Measurement& worse_;
  const Measurement& better_;
  Order order_;
  std::vector<Difference> found_;
};

/// Noise can drive a ladder far past the sizes that a verdict is about, and leave it unclear there.
/// But a square is at most the whole of the last run, and at a smaller size it may then be less
/// than what time can see at all.
bool rulesOutASquareAt(const Measurement& measured, std::int64_t n) {
  constexpr double kShareThatTimeMisses = 0.25;
  const Estimate timed = measured.byTime();
  const auto there = std::ranges::find(measured.times, n, &TimeRung::n);
  if (timed.doubt != Doubt::Steepening || timed.peaks || there == measured.times.end())
    return false;
  const TimeRung& top = measured.times.back();
  const double part = static_cast<double>(there->ops) / static_cast<double>(top.ops);
  return top.seconds * part * part < kShareThatTimeMisses * there->seconds;
}

/// Why finding no regression would say nothing.
std::string whyNoVerdict(const Measurement& now, const Measurement& before) {
  const auto times = commonTop(now.times, before.times);
  const bool sized = now.times.size() > 1 || before.times.size() > 1 || now.cutShort;
  if (sized && (now.growth().isUnclear() || now.byTime().growth.isUnclear()) &&
      (!times || (timeRatio(now, before) > kClearTimeRatio &&
                  !rulesOutASquareAt(now, std::min(times->first.n, kThoroughTiming.reach)))))
    return now.byTime().doubt == Doubt::Flat ? "it takes longer, but its time does not depend on n"
                                             : "it takes longer, but its growth is unclear";
  if (commonTop(now.counts, before.counts)) return {};
  if (!times) return "the two ran at no common size";
  if (now.listed && times->first.bytes > 0 && times->second.bytes > 0) return {};
  if (!sized)
    return "it takes no size and its operations cannot be counted, so only its time is known";
  return now.times.size() < kFewestRungs ? "too few sizes finished to tell its growth" : "";
}

} // namespace

std::optional<Measure> growsFaster(const Measurement& worse, const Measurement& better) {
  const Growth badCounts = worse.byCounts().growth;
  const Growth goodCounts = better.byCounts().growth;
  if (badCounts.aboveLinear() && badCounts > goodCounts &&
      (!goodCounts.isUnclear() || badCounts.isPower())) {
    const double factor = goodCounts.isUnclear() ? kClearTimeRatio
                          : worse.stringKeys     ? kStringSlack
                                                 : 1;
    for (const auto& [bad, good] : comparedCounts(worse, better))
      if (exceeds(bad.nodes.least, good.nodes.most, factor, kNodes.trifle)) return Measure::Nodes;
  }
  const Growth bad = worse.byTime().growth;
  const Growth good = better.byTime().growth;
  if (bad.isPower() && bad > good && bad > goodCounts && timeRatio(worse, better) > kClearTimeRatio)
    return Measure::Time;
  if (worse.byTime().peaks && good.isLinear() && timeRatio(worse, better) > kClearPeakRatio)
    return Measure::Time;
  return std::nullopt;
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

Comparison compare(const Measurement& now, const Measurement& before, double tolerance) {
  if (now.failure) return {};
  if (now.unfinished() || before.unfinished()) return {.note = kOutOfTime};
  if (now.times.empty()) return {.note = *now.cutShort};
  if (before.digest != now.digest) return {.note = "the case has changed since the baseline"};
  if (before.failure) return {.note = "the baseline failed " + *before.failure};
  if (std::minmax({now.numbers, before.numbers}) == std::pair(Numbers::Wide, Numbers::TooNarrow))
    return {.note = std::string("its keys overflow the 32-bit numbers of ") +
                    (now.numbers == Numbers::Wide ? "the baseline" : "this build")};
  Comparison result{Shortfalls(now, before, Shortfalls::Order::WorseIsNew).list(tolerance),
                    Shortfalls(before, now, Shortfalls::Order::WorseIsOld).list(tolerance),
                    {},
                    before};
  if (!mayImprove(now, before)) result.improvements.clear();
  if (result.regressions.empty()) result.note = whyNoVerdict(now, before);
  return result;
}

} // namespace luaadv
