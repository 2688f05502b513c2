#include "adversary/real/check/time_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <gtest/gtest.h>

namespace luaadv {
namespace {

/// The ladder that `check` would climb on a case of 2n operations, each taking `nanoseconds(n)`.
std::vector<TimeRung> timedLadder(const std::function<double(double)>& nanoseconds) {
  std::vector<TimeRung> ladder;
  for (std::int64_t n = 256; ladder.empty() || worthDoubling(ladder); n *= 2) {
    const auto size = static_cast<double>(n);
    ladder.push_back({n, static_cast<std::uint64_t>(2 * n), 2e-9 * size * nanoseconds(size)});
  }
  return ladder;
}

TEST(TimeLadder, AStepFromCachesOrPageFaultsIsNoPowerWhereverItLies) {
  for (int start = 8; start <= 16; ++start)
    for (const int doublings : {1, 2, 3})
      for (const double height : {3.0, 7.0, 12.0}) {
        const auto ladder = timedLadder([&](double n) {
          return 90 * std::pow(height, std::clamp((std::log2(n) - start) / doublings, 0.0, 1.0));
        });
        EXPECT_EQ(growthOfTime(ladder).text(), "n")
            << height << " times over " << doublings << " doublings from 2^" << start;
      }
}

TEST(TimeLadder, PowersAreFoundUnderAConstantCost) {
  for (const double perSlot : {0.05, 0.5, 20.0})
    EXPECT_EQ(growthOfTime(timedLadder([&](double n) { return 50 + perSlot * n; })).text(), "n^2")
        << perSlot;
  EXPECT_EQ(growthOfTime(timedLadder([](double n) { return 10 * std::sqrt(n); })).text(), "n^1.5");
}

TEST(TimeLadder, AStepDoesNotRaiseAPower) {
  const auto stepped = timedLadder([](double n) { return 60 + 0.4 * n * (n < 4096 ? 1 : 22); });
  EXPECT_EQ(growthOfTime(stepped).text(), "n^2");
  EXPECT_EQ(growthOfTime(timedLadder([](double n) { return n * n / 100; })).text(), "n^3");
}

TEST(TimeLadder, EndsOnceTheSignalIsClear) {
  EXPECT_EQ(timedLadder([](double n) { return n; }).back().n, 8192);
  EXPECT_EQ(timedLadder([](double) { return 2000; }).back().n, 8192);
}

TEST(TimeLadder, APowerAtEveryOtherSizeIsAPower) {
  for (const int parity : {0, 1}) {
    const auto ladder = timedLadder(
        [&](double n) { return std::lround(std::log2(n)) % 2 == parity ? 50 + n : 50; });
    EXPECT_EQ(growthOfTime(ladder).text(), "n^2") << parity;
  }
}

std::vector<TimeRung> ladderFrom256(std::initializer_list<double> milliseconds) {
  std::vector<TimeRung> ladder;
  for (const double time : milliseconds) {
    const std::uint64_t n = std::uint64_t{256} << ladder.size();
    ladder.push_back({static_cast<std::int64_t>(n), n, time / 1000});
  }
  return ladder;
}

// Measured on a build whose hash part grows fourfold, with n = 1,024 at half speed.
TEST(TimeLadder, OneDisturbedSizeDoesNotHideAPowerAtEveryOtherSize) {
  EXPECT_EQ(growthOfTime(ladderFrom256({0.968, 0.0509, 13.4, 0.188, 116})).text(), "n^2");
}

// Measured on a chain of weak keys, whose time rises fourfold and twofold by turns.
TEST(TimeLadder, ADearOperationThatKeepsRisingInStairsIsNotLinear) {
  const auto ladder = ladderFrom256({0.231, 0.738, 1.39, 3.3, 10.7, 46.8, 82.7, 371, 796});
  EXPECT_EQ(growthOfTime(ladder).text(), "unclear");
}

TEST(TimeLadder, OneDisturbedSizeDoesNotHideASquare) {
  for (const double disturbed : {4096, 8192, 16384, 32768})
    for (const double factor : {0.5, 2.0}) {
      std::vector<TimeRung> ladder;
      for (double n = 256; n <= 65536; n *= 2)
        ladder.push_back({std::llround(n), static_cast<std::uint64_t>(n),
                          1e-9 * n * (50 + 0.3 * n) * (n == disturbed ? factor : 1)});
      EXPECT_EQ(growthOfTime(ladder).text(), "n^2") << factor << " at " << disturbed;
    }
}

// Measured on Fengari, for inserts at the front of a list.
TEST(TimeLadder, GoesOnWhereWarmingUpMayHideASquare) {
  EXPECT_TRUE(worthDoubling(ladderFrom256({66.9, 140, 375, 675})));
  EXPECT_NE(growthOfTime(ladderFrom256({66.9, 140, 375, 675, 2676})).text(), "n");
}

TEST(TimeLadder, ASquareBehindAFixedCostIsNeverCalledLinear) {
  for (const double fixedSeconds : {0.05, 0.5})
    for (const double perSlot : {1.0, 10.0, 60.0}) {
      const auto afterStart = [&](double each) {
        return timedLadder([&](double n) { return fixedSeconds / (2e-9 * n) + 100 + each * n; });
      };
      EXPECT_NE(growthOfTime(afterStart(perSlot)).text(), "n") << fixedSeconds << " " << perSlot;
      EXPECT_EQ(growthOfTime(afterStart(0)).text(), "n");
    }
}

TEST(TimeLadder, ATimeOutIsSlownessOnlyAfterSizesThatWereSlow) {
  EXPECT_TRUE(explainsTimeout(std::vector<TimeRung>{{256, 256, 0.5}}, 10));
  EXPECT_FALSE(explainsTimeout(std::vector<TimeRung>{{256, 256, 0.001}, {512, 512, 0.002}}, 10));
  EXPECT_FALSE(explainsTimeout({}, 10));
}

TEST(TimeLadder, TooFewSizesAreUnclear) {
  EXPECT_EQ(growthOfTime(timedLadder([](double) { return 1e7; })).text(), "unclear");
}

} // namespace
} // namespace luaadv
