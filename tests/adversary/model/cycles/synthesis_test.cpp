#include "adversary/model/cycles/synthesis.hpp"
#include "adversary/model/hunt/hunt.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

struct KnownCycles {
  const char* name;
  const char* model;
  const char* rule;
  Cost cost;
  std::set<std::string> causes;
};

class KnownCauses : public testing::TestWithParam<KnownCycles> {};

TEST_P(KnownCauses, Z3AloneFindsAndProvesEachQuadraticCause) {
  Game game{modelRules(GetParam().model), Space::Churn, GetParam().cost};
  if (GetParam().rule != nullptr) applyRule(game.rules, GetParam().rule);
  const HuntResult result = hunt(game, {.seed = testSeed(), .jobs = 2}, {Finders::Z3});
  std::set<std::string> found;
  for (const Finding& finding : result.findings) {
    found.insert(causeName(finding.cause));
    EXPECT_EQ(finding.growth.text(), "n^2");
    EXPECT_EQ(finding.finder, Finder::Z3);
    EXPECT_TRUE(finding.cycle);
  }
  EXPECT_EQ(found, GetParam().causes);
  EXPECT_EQ(result.evaluations, 0);
  EXPECT_EQ(result.cycles->rehashesExhausted, 3);
}

INSTANTIATE_TEST_SUITE_P(
    Each, KnownCauses,
    testing::Values(
        KnownCycles{
            "Lua54", "5.4", nullptr, Cost::Work, {"full-hash", "array-read", "array-resize"}},
        KnownCycles{
            "LuaJit", "luajit", nullptr, Cost::Work, {"full-hash", "array-read", "array-resize"}},
        KnownCycles{"Lua55", "5.5", nullptr, Cost::Work, {"array-read", "array-resize"}},
        KnownCycles{"Lua55Nodes", "5.5", nullptr, Cost::Nodes, {"array-resize"}},
        KnownCycles{"Fix", "paper-fix", nullptr, Cost::Work, {"array-read", "array-resize"}},
        KnownCycles{"FixNodes", "paper-fix", nullptr, Cost::Nodes, {}},
        KnownCycles{"Unlinking", "5.4", "delete=unlink", Cost::Nodes, {"array-resize"}},
        KnownCycles{"Hardened", "hardened", nullptr, Cost::Work, {}},
        KnownCycles{"DebtAlone", "5.5", "read-debt=1/16", Cost::Work, {"array-resize"}}),
    [](const auto& test) { return test.param.name; });

TEST(Cycles, TheFirstOnLua54IsExample1AndItsProofHoldsOnlyThere) {
  const Game game{{}, Space::Churn, Cost::Nodes};
  Solver solver({});
  const auto cycle = CycleSynthesis(game, solver).next();
  ASSERT_TRUE(cycle);
  EXPECT_EQ(cycle->cause, Cause::FullHash);
  const auto proof = proveCycle(game, *cycle, solver);
  ASSERT_TRUE(proof);
  EXPECT_EQ(proof->operations, 2);

  EXPECT_FALSE(proveCycle({modelRules("paper-fix"), Space::Churn, Cost::Nodes}, *cycle, solver));
  Cycle atOneSize = *cycle;
  atOneSize.live.back() = {{0, cycle->live.back().at(256)}};
  EXPECT_FALSE(proveCycle(game, atOneSize, solver));
}

TEST(Cycles, AProvedCycleIsQuadraticOnTheCountsOfGeneratedRules) {
  Random random(testSeed());
  int proved = 0;
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60) / 6; ++trial) {
    const Game game{randomRules(random), Space::Churn, static_cast<Cost>(1 + trial % 3)};
    Solver solver({});
    const auto cycle = CycleSynthesis(game, solver).next();
    if (!cycle || !proveCycle(game, *cycle, solver)) continue;
    constexpr std::int64_t kSize = 4096;
    const auto lasso = lassoOf(scaleOfCycles(game.rules, kSize), cycle->at(kSize));
    ASSERT_TRUE(lasso) << describeGame(game);
    Plan plan = lasso->wayIn;
    for (int turn = 0; turn < kSize; ++turn)
      plan.insert(plan.end(), lasso->turn.begin(), lasso->turn.end());
    EXPECT_GE(plannedCost({game}, plan), kSize * kSize / 2) << describeGame(game);
    ++proved;
  }
  EXPECT_GT(proved, 0);
}

} // namespace
} // namespace luaadv::tests
