// An operation also gets slower when the table outgrows a cache, or when the allocator starts to
// map fresh pages for each part. Those are steps, which level off again; a power does not.

#include "adversary/real/check/time_ladder.hpp"

#include <algorithm>
#include <cmath>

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

double nanosecondsPerOperation(const TimeRung& rung) {
  return 1e9 * rung.seconds / static_cast<double>(std::max<std::uint64_t>(rung.ops, 1));
}

double riseOverLadder(std::span<const TimeRung> ladder) {
  return nanosecondsPerOperation(ladder.back()) /
         nanosecondsPerOperation(*std::ranges::min_element(ladder, {}, nanosecondsPerOperation));
}

} // namespace

Growth growthOfTime(std::span<const TimeRung> ladder) {
  if (ladder.size() < 4) return {};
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

bool worthDoubling(std::span<const TimeRung> ladder) {
  const TimeRung& last = ladder.back();
  if (ladder.size() < 4) return last.seconds < 2 * kLongestSeconds;
  const Growth growth = growthOfTime(ladder);
  const bool mayBeAStep =
      growth.shape != Growth::Shape::Linear && riseOverLadder(ladder) < kBeyondAnyStep;
  if (mayBeAStep) return last.n < 8 * kLastTimedSize && last.seconds < 4 * kLongestSeconds;
  const bool flat =
      last.n >= kSmallestFlatSize && last.seconds > kClearSeconds &&
      nanosecondsPerOperation(last) < 1.3 * nanosecondsPerOperation(ladder.last(4)[0]);
  return !flat && growth < Growth::power(2) && last.n < kLastTimedSize &&
         last.seconds < kLongestSeconds;
}

} // namespace luaadv
