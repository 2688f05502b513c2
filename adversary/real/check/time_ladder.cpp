// An operation also gets slower when the table outgrows a cache, or when the allocator starts to
// map fresh pages for each part. Those are steps, which level off again; a power does not.

#include "adversary/real/check/time_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace luaadv {
namespace {

/// Shorter runs are too easily disturbed to prove anything, and longer ones are not needed.
constexpr double kClearSeconds = 0.02;
constexpr double kLongestSeconds = 0.5;
constexpr std::size_t kFewestForLinear = 6;
constexpr std::int64_t kSmallestFlatSize = 8192;
constexpr std::int64_t kLastTimedSize = 65536;
/// How many times slower a step commonly makes an operation, and more than one ever should.
constexpr double kCommonStep = 6;
constexpr double kBeyondAnyStep = 24;
/// Ends the ladder of a program that takes long at every size.
constexpr double kMostLadderSeconds = 16;
/// The size that timed out may have needed this many times the last one's run, and twice that of
/// the one before: a cube's growth, and a few runs to measure it.
constexpr double kSteepestDoubling = 32;

/// The exponent of a square, less what its linear costs hide: over all the sizes that are judged,
/// and at the weakest doubling.
constexpr double kOverallOfSquare = 1.75;
constexpr double kWeakestOfSquare = 1.3;
/// What caches and page faults can make of a linear exponent, over all the sizes that are judged.
constexpr double kMostOfLinear = 1.4;
/// Halfway from linear to n^1.5, the faintest power that time can show.
constexpr double kLeastOfPower = 1.25;
/// More than caches and page faults make of a plain operation.
constexpr double kDearNanoseconds = 5000;
/// Halfway, by their ratio, between what a linear program's doublings add and a square's.
constexpr double kSteepAddition = 2.8;

double nanosecondsPerOperation(const TimeRung& rung) { return 1e9 * rung.secondsEach(); }

double riseOverLadder(std::span<const TimeRung> ladder) {
  return nanosecondsPerOperation(ladder.back()) /
         nanosecondsPerOperation(*std::ranges::min_element(ladder, {}, nanosecondsPerOperation));
}

double exponentBetween(const TimeRung& from, const TimeRung& to) {
  return std::log(to.seconds / from.seconds) /
         std::log(static_cast<double>(to.ops) / static_cast<double>(from.ops));
}

/// What every size takes alike, such as a compiler's warming up, flattens the times. It does not
/// flatten what each doubling adds, which for a linear program is twice what the one before did.
bool isSteepening(std::span<const TimeRung, 3> last) {
  const double added = last[2].seconds - last[1].seconds;
  return added >= kLongestSeconds / 2 &&
         added >= kSteepAddition * (last[1].seconds - last[0].seconds);
}

/// A core may run at half speed for a while, which spoils the doublings on both sides of one size.
/// Where no step can explain the rise, it is enough that each two doublings together are steep.
bool isSquareDespiteOneSize(std::span<const TimeRung> ladder) {
  if (ladder.size() <= kFewestTimedSizes || riseOverLadder(ladder) < kBeyondAnyStep) return false;
  const auto last = ladder.last(kFewestTimedSizes + 1);
  for (std::size_t at = 2; at < last.size(); ++at)
    if (!(exponentBetween(last[at - 2], last[at]) >= kWeakestOfSquare)) return false;
  return exponentBetween(last.front(), last.back()) >= kOverallOfSquare;
}

/// Judges the last four sizes.
Growth growthAtTop(std::span<const TimeRung> ladder) {
  if (ladder.size() < kFewestTimedSizes) return {};
  const auto last = ladder.last(4);
  if (last[0].ops == 0 || last[3].ops < 2 * last[0].ops || last[0].seconds <= 0) return {};
  const auto exponent = [&](std::size_t from, std::size_t to) {
    return exponentBetween(last[from], last[to]);
  };
  const double weakestStep = std::min({exponent(0, 1), exponent(1, 2), exponent(2, 3)});
  const double overall = exponent(0, 3);
  const double nanosecondsEach = nanosecondsPerOperation(last[3]);
  const bool stillRising = overall >= kLeastOfPower && riseOverLadder(ladder) >= kCommonStep;
  if (overall < kMostOfLinear && nanosecondsEach >= kDearNanoseconds &&
      (stillRising || isSteepening(ladder.last<3>())))
    return {};
  if (last[3].seconds < kClearSeconds || overall < kMostOfLinear) return {Growth::Shape::Linear};
  if (riseOverLadder(ladder) < kCommonStep)
    return {nanosecondsEach < kDearNanoseconds ? Growth::Shape::Linear : Growth::Shape::Unclear};
  // A step on top of a power steepens some doublings, so the weakest one names the power.
  if (overall >= kOverallOfSquare && weakestStep >= kWeakestOfSquare)
    return Growth::power(std::max(2.0, std::round(weakestStep)));

  if (isSquareDespiteOneSize(ladder)) return Growth::power(2);

  if (nanosecondsEach < 1000) return {Growth::Shape::Linear}; // No worse than a few cache misses.
  return weakestStep >= kLeastOfPower ? Growth::power(1.5) : Growth{};
}

} // namespace

bool hasPeak(std::span<const TimeRung> ladder) {
  for (std::size_t count = 1; count <= ladder.size(); ++count)
    if (ladder[count - 1].seconds >= kClearSeconds &&
        riseOverLadder(ladder.first(count)) >= kBeyondAnyStep)
      return true;
  return false;
}

Growth growthOfTime(std::span<const TimeRung> ladder) {
  const Growth atTop = growthAtTop(ladder);
  if (atTop.shape == Growth::Shape::Power || !hasPeak(ladder)) return atTop;
  std::vector<GrowthPoint> points;
  for (const TimeRung& rung : ladder)
    points.push_back({static_cast<double>(rung.ops), rung.seconds});
  return recurringPower(points).value_or(Growth{});
}

bool explainsTimeout(std::span<const TimeRung> ladder, double limitSeconds) {
  const std::size_t count = ladder.size();
  return (count >= 1 && kSteepestDoubling * ladder[count - 1].seconds >= limitSeconds) ||
         (count >= 2 && 2 * kSteepestDoubling * ladder[count - 2].seconds >= limitSeconds);
}

bool worthHalving(std::span<const TimeRung> ladder) {
  return growthAtTop(ladder).shape == Growth::Shape::Power &&
         ladder[1].secondsEach() > 1.3 * ladder[0].secondsEach();
}

bool worthDoubling(std::span<const TimeRung> ladder) {
  const TimeRung& last = ladder.back();
  if (ladder.size() < kFewestTimedSizes) return last.seconds < 2 * kLongestSeconds;
  double total = 0;
  for (const TimeRung& rung : ladder) total += rung.seconds;
  if (total > kMostLadderSeconds) return false;
  // What every size takes alike, such as reading a file, only hides the growth.
  const double grown = last.seconds - ladder.front().seconds;
  const Growth growth = growthOfTime(ladder);
  const bool mayBeAStep = growth.shape != Growth::Shape::Linear &&
                          riseOverLadder(ladder) < kBeyondAnyStep && !hasPeak(ladder);
  if (mayBeAStep) return last.n < 8 * kLastTimedSize && grown < 4 * kLongestSeconds;
  const TimeRung& earlier = ladder.last(4)[0];
  const bool flat = growth.shape == Growth::Shape::Linear && last.n >= kSmallestFlatSize &&
                    last.seconds > std::max(kClearSeconds, 4 * earlier.seconds) &&
                    last.secondsEach() < 1.3 * earlier.secondsEach();
  // On few sizes, an interpreter that gets faster as it runs can make a square look linear.
  const double longest = (ladder.size() < kFewestForLinear ? 4 : 1) * kLongestSeconds;
  return !flat && growth < Growth::power(2) && last.n < kLastTimedSize && grown < longest;
}

} // namespace luaadv
