// The estimator and the ladder, on costs whose terms are known.
#include "adversary/real/interpreter/time_plan.hpp"
#include "core/random.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <iostream>
#include <map>

namespace luaadv::tests {
namespace {

double uniform(Random& random) { return static_cast<double>(random.next() >> 11) * 0x1p-53; }

double logUniform(Random& random, double low, double high) {
  return low * std::pow(high / low, uniform(random));
}

/// A program on a machine. Its seconds are (fixed + (each * n + leading * n^exponent) * step) *
/// noise.
struct Timed {
  double fixed = 0;
  double each = 1e-7;
  double leading = 0;
  double exponent = 2;
  double bytesEach = 0;
  double stepHeight = 1; ///< Each operation gets so many times slower,
  double stepFrom = 1;   ///< from this n on,
  double stepWidth = 1;  ///< over so many doublings.
  double noise = 0;
  double disturbedShare = 0; ///< Of the runs, which take up to twice as long.

  double secondsAt(double n, Random& random) const {
    const double step =
        std::pow(stepHeight, std::clamp(std::log2(n / stepFrom) / stepWidth, 0.0, 1.0));
    const double normal =
        std::sqrt(-2 * std::log(1 - uniform(random))) * std::cos(2 * M_PI * uniform(random));
    return (fixed + (each * n + leading * std::pow(n, exponent)) * step) *
           std::exp(noise * normal) * (random.chance(disturbedShare) ? 1 + uniform(random) : 1);
  }

  Estimate climbed(Random random, const LadderPlan& plan = kThoroughTiming) const {
    std::map<std::int64_t, double> least;
    return estimateGrowth(climb(
        [&](std::int64_t n) {
          const auto size = static_cast<double>(n);
          const double seconds = secondsAt(size, random);
          double& best = least.try_emplace(n, seconds).first->second;
          best = std::min(best, seconds);
          return timedRung(n, size, best, 0, {static_cast<std::uint64_t>(size * bytesEach), 1});
        },
        plan));
  }
};

/// With the noise of paced runs on a virtual machine. Half have a fixed cost of up to 0.3 s, and
/// half outgrow a cache that makes them up to four times as slow.
Timed someLinearProgram(Random& random) {
  Timed timed{.each = logUniform(random, 2e-8, 5e-5), .noise = 0.06, .disturbedShare = 0.05};
  if (random.chance(0.5)) timed.fixed = logUniform(random, 1e-3, 0.3);
  // One that stays under its fixed cost at every size is flat, and has no verdict.
  timed.each = std::max(timed.each, 4 * timed.fixed / static_cast<double>(kThoroughTiming.reach));
  if (random.chance(0.5)) return timed;
  timed.bytesEach = logUniform(random, 16, 400);
  timed.stepFrom = logUniform(random, 0.5e6, 8e6) / timed.bytesEach;
  timed.stepHeight = logUniform(random, 1.2, 4);
  timed.stepWidth = 1 + 2 * uniform(random);
  return timed;
}

/// Its square overtakes the other terms by the time that a run takes half a second, and at an n of
/// up to 100,000.
Timed someQuadraticProgram(Random& random) {
  Timed timed = someLinearProgram(random);
  const double overtakes = std::min(logUniform(random, 10, 1e5), 0.25 / timed.each);
  timed.leading = timed.each / overtakes;
  return timed;
}

TEST(GeneratedLadders, SquaresAndLinesAreSeldomUnclearAndHardlyEverMixedUp) {
  const std::uint64_t ladders = 20 * setting("LUA_ADVERSARY_SEQUENCES", 500);
  std::map<std::string, double> shares;
  for (std::uint64_t number = 0; number < ladders; ++number) {
    Random random(testSeed(), number);
    const bool square = number % 2 == 0;
    const Timed timed = (square ? someQuadraticProgram : someLinearProgram)(random);
    shares[(square ? "n^2 as " : "n as ") + timed.climbed(random).growth.text()] +=
        1 / static_cast<double>(ladders);
  }
  for (const auto& [outcome, share] : shares) std::cout << outcome << ": " << 100 * share << "%\n";
  EXPECT_LE(shares["n^2 as n"] + shares["n as n^1.5"] + shares["n as n^2"] + shares["n as n^3"],
            0.0005);
  EXPECT_GE(shares["n^2 as n^2"] + shares["n as n"], 0.95);
}

std::string growthOf(const Timed& timed, const LadderPlan& plan = kThoroughTiming) {
  return timed.climbed(Random(testSeed()), plan).growth.text();
}

TEST(GeneratedLadders, AStepFromCachesOrPageFaultsIsNoPowerWhereverItLies) {
  for (double from = 256; from <= 65536; from *= 2)
    for (const double doublings : {1, 2, 3})
      for (const double height : {3, 7, 12})
        EXPECT_EQ(growthOf({.bytesEach = 64e6 / from,
                            .stepHeight = height,
                            .stepFrom = from,
                            .stepWidth = doublings}),
                  "n")
            << height << " times over " << doublings << " doublings from " << from;
}

TEST(GeneratedLadders, AQuickLadderDoesNotEndHalfwayUpAStep) {
  for (double from = 16384; from <= 262144; from *= 2)
    for (const double secondsBefore : {0.002, 0.005, 0.01, 0.02})
      for (const auto& [height, doublings] : {std::pair{8.0, 3.0}, {25.0, 2.0}}) {
        const Timed timed{.each = secondsBefore / from,
                          .bytesEach = 2e6 / from,
                          .stepHeight = height,
                          .stepFrom = from,
                          .stepWidth = doublings};
        LadderPlan plan = kQuickTiming;
        plan.reach = plan.largest; // As when noise keeps it from ending earlier.
        plan.ampleEffort = plan.mostEffort;
        EXPECT_FALSE(timed.climbed(Random(1), plan).growth.isPower())
            << height << " times from " << from << " and " << secondsBefore << " s";
      }
}

TEST(GeneratedLadders, ASquareThatNeedsMuchMemoryIsStillSureOnAQuickLadder) {
  const Estimate estimate =
      Timed{.each = 1e-7, .leading = 2e-11, .bytesEach = 100}.climbed(Random(1), kQuickTiming);
  EXPECT_EQ(estimate.growth.text(), "n^2");
  EXPECT_TRUE(estimate.isSure());
}

TEST(GeneratedLadders, APowerIsFoundUnderAFixedCostAndALinearOne) {
  for (const double fixed : {0.0, 0.05, 0.2})
    for (const double each : {1e-7, 1e-5}) {
      EXPECT_EQ(growthOf({fixed, 10 * each}), "n") << fixed << " " << each;
      for (const auto& [leading, exponent] :
           {std::pair{1e-9, 2.0}, {1e-7, 2.0}, {1e-6, 1.5}, {1e-9, 3.0}})
        EXPECT_EQ(growthOf({fixed, each, leading, exponent}), Growth::power(exponent).text())
            << fixed << " " << each << " " << leading;
    }
}

TEST(GeneratedLadders, AStepDoesNotRaiseAPower) {
  for (const double from : {512, 2048, 8192})
    EXPECT_EQ(growthOf({.leading = 1e-9, .bytesEach = 1e5, .stepHeight = 22, .stepFrom = from},
                       kQuickTiming),
              "n^2")
        << from;
}

TEST(GeneratedLadders, ATimeThatIgnoresNHasNoVerdict) {
  for (std::uint64_t number = 0; number < 200; ++number) {
    const Estimate estimate =
        Timed{.fixed = 0.1, .each = 0, .noise = 0.06, .disturbedShare = 0.05}.climbed(
            Random(testSeed(), number));
    EXPECT_EQ(estimate.growth.text(), "unclear");
  }
}

TEST(GeneratedLadders, ALuckyRunOrASlowerMachineMakesNoLineOfAFlatTime) {
  constexpr int kRungs = 12;
  for (int from = 0; from < kRungs - 2; ++from)
    for (const bool lasts : {false, true}) {
      std::vector<Rung> rungs;
      for (int at = 0; at < kRungs; ++at) {
        const bool fast = lasts ? at <= from : at == from;
        rungs.push_back(timedRung(256 << at, 256 << at, fast ? 0.06 : 0.1, 0, {0, 1}));
      }
      EXPECT_EQ(estimateGrowth(rungs).growth.text(), "unclear") << from << " " << lasts;
    }
}

TEST(GeneratedLadders, ADisturbedFirstRunIsNoFixedCostThatMakesAStepAPower) {
  std::vector<Rung> rungs;
  std::int64_t n = 256;
  for (const double each : {1.9, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 2.0, 3.7}) {
    const auto size = static_cast<double>(n);
    rungs.push_back(timedRung(n, size, 1e-5 * each * size, 0, {300 * n, 1}));
    n *= 2;
  }
  EXPECT_EQ(estimateGrowth(rungs).doubt, Doubt::Steepening);
}

TEST(GeneratedLadders, ALadderEndsOnceItIsSureAndSaysHowFarItWent) {
  EXPECT_EQ(Timed({.each = 0, .leading = 1e-8}).climbed(Random(1)).upTo, 2048);
  EXPECT_EQ(Timed({.each = 1e-8}).climbed(Random(1)).upTo, kThoroughTiming.reach);
  EXPECT_EQ(Timed({.each = 1e-4}).climbed(Random(1)).upTo, 16384);
}

TEST(GeneratedLadders, ACurveThatIsStillGettingSteeperIsNeverLinear) {
  for (std::uint64_t number = 0; number < 200; ++number) {
    Random random(testSeed(), number);
    Timed timed = someLinearProgram(random);
    timed.noise = timed.disturbedShare = 0;
    timed.stepHeight = 1;
    LadderPlan plan = kThoroughTiming;
    plan.largest = std::int64_t{2048} << random.between(0, 6);
    plan.mostEffort = INFINITY;
    plan.ampleEffort = INFINITY;
    // At the top, the square is a third of what grows, or more.
    timed.leading = logUniform(random, 0.5, 50) * timed.each / static_cast<double>(plan.largest);
    EXPECT_NE(growthOf(timed, plan), "n") << number;
  }
}

/// An exact count of `operations(n)` that cost `cost(n)`, up to a limit on that cost.
Estimate countedUpTo(double mostCost, const std::function<double(double)>& cost,
                     const std::function<double(double)>& operations = std::identity()) {
  return estimateGrowth(climb(
      [&](std::int64_t n) {
        const auto size = static_cast<double>(n);
        return countedRung(n, operations(size), cost(size), cost(size));
      },
      {.first = 256,
       .smallest = 16,
       .largest = 1 << 20,
       .reach = 1 << 14,
       .mostEffort = mostCost}));
}

TEST(GeneratedCounts, EachGrowthIsToldBehindAnyFixedAndLinearCost) {
  const std::map<std::string, double (*)(double)> terms = {
      {"n", [](double) { return 0.0; }},
      {"n log n", [](double n) { return n * std::log2(n); }},
      {"n^1.5", [](double n) { return n * std::sqrt(n); }},
      {"n^2", [](double n) { return n * n / 64; }},
      {"n^3", [](double n) { return n * n * n / 4096; }}};
  for (std::uint64_t number = 0; number < 200; ++number) {
    Random random(testSeed(), number);
    const double fixed = random.chance(0.5) ? logUniform(random, 1, 1e7) : 0;
    const double each = logUniform(random, 0.1, 100);
    const double start = random.chance(0.5) ? 2e6 : 0; // Operations that do not depend on n.
    for (const auto& [name, term] : terms)
      EXPECT_EQ(countedUpTo(
                    1e18, [&](double n) { return std::round(fixed + each * n + term(n)); },
                    [&](double n) { return start + 3 * n; })
                    .growth.text(),
                name)
          << fixed << " + " << each << " n, after " << start;
  }
}

TEST(GeneratedCounts, APowerAtEverySecondOrThirdSizeIsAPowerOnASmallBudgetToo) {
  for (const long period : {2, 3})
    for (long phase = 0; phase < period; ++phase)
      for (const double budget : {2e7, 1e12})
        EXPECT_EQ(countedUpTo(budget,
                              [&](double n) {
                                return std::lround(std::log2(n)) % period == phase ? n * n + 3 * n
                                                                                   : 3 * n;
                              })
                      .growth.text(),
                  "n^2")
            << period << " " << phase << " " << budget;
}

TEST(GeneratedCounts, WhatCannotBeToldIsUnclearWithItsReason) {
  EXPECT_EQ(countedUpTo(
                1e18, [](double n) { return n; }, [](double) { return 50.0; })
                .doubt,
            Doubt::Flat);
  EXPECT_EQ(countedUpTo(1e18,
                        [](double n) {
                          return n >= 8192 ? 50 * n * (1 + std::fmod(std::log2(n), 2)) *
                                                 std::log2(n / 4096)
                                           : n;
                        })
                .growth.isLinear(),
            false);
  const std::vector<Rung> three = {{1, 1, 1}, {2, 2, 4}, {4, 4, 16}};
  EXPECT_EQ(estimateGrowth(three).doubt, Doubt::TooFewSizes);
}

} // namespace
} // namespace luaadv::tests
