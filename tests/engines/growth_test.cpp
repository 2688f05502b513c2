#include "adversary/model/replay/replay.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace luaadv::tests {
namespace {

std::string growthOf(double (*cost)(double), int sizes = 7) {
  std::vector<Rung> points;
  points.reserve(static_cast<std::size_t>(sizes));
  for (int step = 0; step < sizes; ++step)
    points.push_back(
        countedRung(256 << step, std::ldexp(256, step), cost(std::ldexp(256, step)), 0));
  return estimateGrowth(points).growth.text();
}

TEST(Growth, TellsTheShapesApartBehindALinearTerm) {
  EXPECT_EQ(growthOf([](double n) { return 7 * n - 100; }), "n");
  EXPECT_EQ(growthOf([](double) { return 50.0; }), "n");
  EXPECT_EQ(growthOf([](double n) { return n * std::log2(n) / 4 + 20 * n; }), "n log n");
  EXPECT_EQ(growthOf([](double n) { return n * std::sqrt(n) + 9 * n; }), "n^1.5");
  EXPECT_EQ(growthOf([](double n) { return n * n / 100 + 30 * n; }), "n^2");
}

TEST(Growth, SaysWhenItIsUnclear) {
  EXPECT_EQ(growthOf([](double n) { return n * n; }, 3), "unclear");
  EXPECT_EQ(growthOf([](double n) { return n == 8192 ? 50 * n : n; }), "unclear");
}

std::optional<Diagnosis> fieldDiagnosis(const std::string& name, const std::string& model,
                                        std::optional<std::int64_t> n = {}) {
  return replayCase(corpusCase("field-" + name), {model, modelRules(model)}, {.n = n}, {})
      .diagnosis;
}

CountLadder workLadder(const Case& program, const Rules& rules, std::int64_t first) {
  const Budget budget;
  return climbCounts(caseSampler(program, rules, budget), Cost::Work, planOfSizes(first, 5));
}

std::string fieldGrowth(const std::string& name, const std::string& model) {
  return workLadder(corpusCase("field-" + name), modelRules(model), 64).growth(Cost::Work).text();
}

TEST(FieldCases, PackedIdsCollideOn53AndNotOn54) {
  EXPECT_EQ(fieldDiagnosis("packed-ids", "5.3", 2048).value_or(Diagnosis{}).cause,
            Cause::Collisions);
  EXPECT_FALSE(fieldDiagnosis("packed-ids", "5.4"));
}

TEST(FieldCases, TheSlidingQueueIsSlowOn51AndFineOn54) {
  EXPECT_TRUE(fieldDiagnosis("sliding-queue", "5.1"));
  EXPECT_FALSE(fieldDiagnosis("sliding-queue", "5.4"));
  const Case nearZero = parseCase("t = {} for i = 1, 200000 do t[i + 1000] = true; t[i] = nil end");
  EXPECT_GT(runCase(corpusCase("field-sliding-queue"), modelRules("5.1")).table.costs().probes,
            10 * runCase(nearZero, modelRules("5.1")).table.costs().probes);
}

TEST(FieldCases, TheScratchKeyIsQuadraticBefore55) {
  for (const char* model : {"5.1", "5.3", "5.4", "luajit"})
    EXPECT_EQ(fieldGrowth("nearly-full-scratch-key", model), "n^2") << model;
  EXPECT_EQ(fieldGrowth("nearly-full-scratch-key", "5.5"), "n");
}

TEST(FieldCases, ALateStartIsHarmless) {
  for (const std::string& model : modelNames())
    EXPECT_FALSE(fieldDiagnosis("late-start", model)) << model;
}

TEST(FieldCases, TheSizesAdvisedForACacheAreSafe) {
  const SafeSizes safe =
      fieldDiagnosis("full-cache", "luajit", 4050).value_or(Diagnosis{}).safeKeys;
  EXPECT_EQ(safe.below, 3840);
  EXPECT_EQ(safe.above, 4097);
  for (const auto& n : {safe.below, safe.above})
    EXPECT_FALSE(fieldDiagnosis("full-cache", "luajit", n));
}

TEST(Ladder, CountsResizingTheArrayAsEffort) {
  const Case thrash = corpusCase("found-array-thrash");
  const Budget budget;
  EXPECT_FALSE(caseSampler(thrash, modelRules("paper-fix"), budget)(16384, 5'000'000).finished);
}

TEST(Ladder, AHashPartThatOnlyGrowsBackIsNotBlamedForReadingTheArray) {
  const Case swinging = parseCase(
      "n = tonumber((...)) or 1 t = {} for i = 0, n + 3 do t[i] = 1 end for i = 1, n do "
      "t[-n - i] = 1; t[-2 * n + i + 1] = 1; t[-2 * n + i + 1] = nil; t[-n - i] = nil end");
  const CountLadder ladder = workLadder(swinging, {}, 256);
  EXPECT_EQ(ladder.cause(Cost::Work), Cause::ArrayRead);
}

TEST(CountLadder, SeesASquareBehindMillionsOfOperationsThatDoNotDependOnN) {
  const Case late = parseCase(
      "n = tonumber((...)) or 1 t = {} for i = 1, 2000000 do t[1] = true end "
      "for i = 0, n + 1 do t[i] = true end for i = 1, n do t[-i] = true; t[-i] = nil end");
  const CountLadder ladder = workLadder(late, {}, 256);
  EXPECT_EQ(ladder.growth(Cost::Work).text(), "n^2");
  EXPECT_EQ(ladder.operationsGrowth().text(), "n");
}

TEST(Sweep, DoesNotStepOverASpike) {
  // The table is full at n = 509, which is neither round nor a power of two.
  const Case cache =
      parseCase("n = tonumber((...)) or 1 t = {} for i = 1, n + 3 do t['k' .. i] = 1 end "
                "for i = 1, 4 * n do t['k' .. i] = nil; t['k' .. (n + 3 + i)] = 1 end");
  const Budget budget;
  const Rules rules;
  const Sweep swept = sweep(caseSampler(cache, rules, budget), {300, 900}, budget);
  ASSERT_FALSE(swept.slow.empty());
  EXPECT_GT(swept.slow.front().from, 460);
  EXPECT_EQ(swept.slow.back().to, 509);
}

} // namespace
} // namespace luaadv::tests
