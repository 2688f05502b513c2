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

double nanosecondsPerOperation(const TimeRung& rung) { return 1e9 * rung.secondsEach(); }

double riseOverLadder(std::span<const TimeRung> ladder) {
  return nanosecondsPerOperation(ladder.back()) /
         nanosecondsPerOperation(*std::ranges::min_element(ladder, {}, nanosecondsPerOperation));
}

/// Judges the last four sizes.
Growth growthAtTop(std::span<const TimeRung> ladder) {
  if (ladder.size() < kFewestTimedSizes) return {};
  const auto last = ladder.last(4);
  if (last[0].ops == 0 || last[3].ops < 2 * last[0].ops || last[0].seconds <= 0) return {};
  const auto exponent = [&](std::size_t from, std::size_t to) {
    return std::log(last[to].seconds / last[from].seconds) /
           std::log(static_cast<double>(last[to].ops) / static_cast<double>(last[from].ops));
  };
  const double weakestStep = std::min({exponent(0, 1), exponent(1, 2), exponent(2, 3)});
  const double overall = exponent(0, 3);
  if (last[3].seconds < kClearSeconds || overall < 1.4) return {Growth::Shape::Linear};
  const double nanosecondsEach = nanosecondsPerOperation(last[3]);
  if (riseOverLadder(ladder) < kCommonStep)
    return {nanosecondsEach < 5000 ? Growth::Shape::Linear : Growth::Shape::Unclear};
  // A step on top of a power steepens some doublings, so the weakest one names the power.
  if (overall >= 1.75 && weakestStep >= 1.3)
    return Growth::power(std::max(2.0, std::round(weakestStep)));

  if (nanosecondsEach < 1000) return {Growth::Shape::Linear}; // No worse than a few cache misses.
  return weakestStep >= 1.25 ? Growth::power(1.5) : Growth{};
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
  return !flat && growth < Growth::power(2) && last.n < kLastTimedSize && grown < kLongestSeconds;
}

} // namespace luaadv
