#include "adversary/model/replay/replay.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Paper, Example1) {
  const Costs costs = runCase(corpusCase("paper-example-1"), {}, {.n = 512}).table.costs();
  EXPECT_EQ(costs.ops, 1024);
  EXPECT_EQ(costs.nodes, 132'095);
}

TEST(Paper, Example2AsListedCostsTheSameOn55) {
  const Case listing = parseCase("m = 1<<20\ntab = {}\nfor i=(-m+1),m do\n  tab[i] = 1\nend\n");
  for (const char* model : {"5.4", "5.5"}) {
    const Costs costs = runCase(listing, modelRules(model)).table.costs();
    EXPECT_EQ(costs.rehashes, 42);
    EXPECT_EQ(costs.nodes, 24'117'247);
  }
}

TEST(Paper, ThePermutation) {
  for (unsigned k = 1; k <= 14; ++k)
    EXPECT_EQ(runCase(corpusCase("paper-permutation"), {}, {.n = 1 << k}).table.costs().nodes,
              ((k + 3) << k) - 1);
}

TEST(Corpus, TheWorstPermutationBeatsThePapers) {
  for (unsigned k = 2; k <= 14; ++k)
    EXPECT_EQ(runCase(corpusCase("found-worst-permutation"), {}, {.n = 1 << k}).table.costs().nodes,
              ((k + 5) << k) - 1);
}

std::optional<Diagnosis> fieldDiagnosis(const std::string& name, const std::string& model,
                                        std::optional<std::int64_t> n = {}) {
  return replayCase(corpusCase("field-" + name), {model, modelRules(model)}, {.n = n}, {})
      .diagnosis;
}

std::string fieldGrowth(const std::string& name, const std::string& model) {
  const Case program = corpusCase("field-" + name);
  const Budget budget;
  return climbCounts(caseSampler(program, modelRules(model), budget), Cost::Work,
                     planOfSizes(64, 5))
      .growth(Cost::Work)
      .text();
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

} // namespace
} // namespace luaadv::tests
