#include "adversary/model/hunt/hunt.hpp"
#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <set>

namespace luaadv::tests {
namespace {

struct Cell {
  const char* model;
  Space space;
  Cost cost;
  const char* growth;
};

class WorstFamily : public testing::TestWithParam<Cell> {};

TEST_P(WorstFamily, FindsTheWorstFamilyAsAShortPortableCase) {
  const Game game{modelRules(GetParam().model), GetParam().space, GetParam().cost};
  const HuntResult result = hunt(game, {.evaluations = 25'000, .seed = testSeed()});
  ASSERT_FALSE(result.findings.empty());
  EXPECT_EQ(result.findings[0].growth.text(), GetParam().growth);
  EXPECT_LE(splitText(programText(result.findings[0].program), '\n').size(), 12);
  std::set<Cause> causes;
  const Sandbox sandbox;
  for (const Finding& finding : result.findings) {
    const bool ofLongStrings = contains(loopsText(finding.program), ":rep(");
    EXPECT_TRUE(ofLongStrings || causes.insert(finding.cause).second);
    sandbox.write("case.lua", findingText(finding, game));
    for (const char* lua : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"})
      EXPECT_EQ(sandbox.run({lua, "case.lua", "256"}).status, 0) << lua;
  }
  if (game.rules == Rules{} && game.cost == Cost::Work) {
    EXPECT_TRUE(causes.contains(Cause::FullHash) && causes.contains(Cause::ArrayRead));
  }
}

INSTANTIATE_TEST_SUITE_P(Each, WorstFamily,
                         testing::Values(Cell{"5.4", Space::Churn, Cost::Nodes, "n^2"},
                                         Cell{"5.4", Space::Insert, Cost::Nodes, "n log n"},
                                         Cell{"5.4", Space::Permutation, Cost::Nodes, "n log n"},
                                         Cell{"5.4", Space::Churn, Cost::Work, "n^2"},
                                         Cell{"paper-fix", Space::Churn, Cost::Nodes, "n"},
                                         Cell{"paper-fix", Space::Insert, Cost::Nodes, "n"},
                                         Cell{"paper-fix", Space::Permutation, Cost::Nodes, "n"},
                                         Cell{"paper-fix", Space::Churn, Cost::Work, "n^2"},
                                         Cell{"5.5", Space::Churn, Cost::Nodes, "n^2"},
                                         Cell{"5.5", Space::Insert, Cost::Nodes, "n log n"},
                                         Cell{"5.5", Space::Permutation, Cost::Nodes, "n log n"},
                                         Cell{"5.5", Space::Churn, Cost::Work, "n^2"},
                                         Cell{"hardened", Space::Churn, Cost::Work, "n"},
                                         Cell{"amortized", Space::Churn, Cost::Work, "n"},
                                         Cell{"5.3", Space::Insert, Cost::Probes, "n^2"},
                                         Cell{"5.4", Space::Insert, Cost::Probes, "n^2"}),
                         [](const auto& test) {
                           return identifier(describeGame(
                               {modelRules(test.param.model), test.param.space, test.param.cost}));
                         });

TEST(HuntForFamilies, ShowsEachQuadraticCauseWithoutTheOthers) {
  for (const std::uint64_t seed : {3U, 5U, 6U}) {
    const auto findings = hunt({}, {.evaluations = 25'000, .seed = seed}).findings;
    const auto read = std::ranges::find(findings, Cause::ArrayRead, &Finding::cause);
    ASSERT_NE(read, findings.end()) << seed;
    EXPECT_LT(read->ladder.rungs.back().costs.perOperation(Cost::Nodes), 16)
        << "it also rehashes a full hash part:\n"
        << loopsText(read->program);
  }
}

TEST(HuntForFamilies, FindsPermutationsThatLoopOverLevels) {
  Game game{{}, Space::Permutation, Cost::Nodes};
  applyRule(game.rules, "array-above=3/4");
  const auto findings = hunt(game, {.evaluations = 40'000, .seed = testSeed()}).findings;
  ASSERT_FALSE(findings.empty());
  EXPECT_EQ(findings[0].growth.text(), "n log n");
  const Sandbox sandbox;
  sandbox.write("case.lua",
                findingText(findings[0], game) +
                    "local keys = 0 for _ in pairs(t) do keys = keys + 1 end print(keys, #t)");
  const std::string keys = std::to_string(findings[0].ladder.rungs[0].costs.ops);
  for (const char* lua : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"})
    EXPECT_EQ(sandbox.run({lua, "case.lua", "256"}).out, keys + "\t" + keys + "\n") << lua;
}

TEST(HuntForFamilies, AFineFractionGivesNoFalseFindingAndHidesNoTrueOne) {
  Game game{modelRules("hardened")};
  applyRule(game.rules, "hash-floor=1/10000");
  for (const Finding& finding : hunt(game, {.evaluations = 600, .jobs = 2}).findings)
    EXPECT_EQ(finding.growth.text(), "n") << loopsText(finding.program);
  game.rules = {.hashFloor = game.rules.hashFloor};
  const auto findings = hunt(game, {}, {Finders::Z3, Growth::power(2)}).findings;
  ASSERT_FALSE(findings.empty());
  EXPECT_EQ(findings[0].growth.text(), "n^2");
}

TEST(Hunt, ALinearFamilyIsWorthWhatItCostsAtItsCheapestSize) {
  CountLadder ladder;
  std::uint64_t ops = 256;
  for (const std::uint64_t each : {80U, 40U, 8U, 30U, 20U}) {
    ladder.rungs.push_back({.costs = {.ops = ops, .work = each * ops}});
    ops *= 2;
  }
  const Judgement verdict = Judge({}).judgementOf(ladder);
  EXPECT_EQ(verdict.growth.text(), "n");
  EXPECT_EQ(verdict.perOperation, 8);
}

TEST(Hunt, FindsTheSameOnAnyNumberOfJobs) {
  const Game game{{}, Space::Permutation, Cost::Nodes};
  const HuntResult one = hunt(game, {.evaluations = 1500, .jobs = 1});
  const HuntResult three = hunt(game, {.evaluations = 1500, .jobs = 3});
  ASSERT_FALSE(one.findings.empty());
  ASSERT_EQ(one.findings.size(), three.findings.size());
  for (std::size_t at = 0; at < one.findings.size(); ++at)
    EXPECT_EQ(findingText(one.findings[at], game), findingText(three.findings[at], game));
}

} // namespace
} // namespace luaadv::tests
