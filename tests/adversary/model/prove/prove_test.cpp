#include "adversary/model/prove/prove.hpp"
#include "adversary/model/search/engines.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

struct Question {
  const char* name;
  const char* model;
  std::vector<const char*> rules;
  Cost cost;
  const char* growth;
  Space space = Space::Churn;
};

void expectNothingPasses(const LinearBound& bound, const Game& game) {
  Random random(testSeed());
  std::vector<Sequence> sequences = {
      search(Engine::Greedy, {game, 3000}, {.evaluations = 20'000}).operations};
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60); ++trial)
    sequences.push_back(randomSequence(random, {.length = 2000}));
  for (const Sequence& operations : sequences) {
    Table table(game.rules);
    for (const Operation& operation : operations) {
      if (!perform(table, operation)) continue;
      ASSERT_LE(static_cast<double>(table.costs()[game.cost]),
                bound.perOperation.approximate() * static_cast<double>(table.costs().ops) +
                    bound.constant.approximate() + 1e-6);
    }
  }
}

class Questions : public testing::TestWithParam<Question> {};

TEST_P(Questions, GivesTheVerdictAndNoSequencePassesABound) {
  Game game{modelRules(GetParam().model), GetParam().space, GetParam().cost};
  for (const char* rule : GetParam().rules) applyRule(game.rules, rule);
  const Proof proof = prove(game, {.evaluations = 60'000});
  ASSERT_TRUE(proof.growthClass());
  const Growth growth = *proof.growthClass();
  EXPECT_EQ(growth.text(), GetParam().growth);
  EXPECT_EQ(proof.verdict(), growth.aboveLinear() ? "refuted" : "proved");
  EXPECT_EQ(proof.lowerIsProved(), growth.order != Growth::Order::NLogN);
  if (proof.upper.linear) expectNothingPasses(*proof.upper.linear, game);
}

INSTANTIATE_TEST_SUITE_P(
    Each, Questions,
    testing::Values(
        Question{"FixNodes", "paper-fix", {}, Cost::Nodes, "n"},
        Question{"TinyHeadroom", "5.3", {"headroom=1/100"}, Cost::Nodes, "n"},
        Question{"HardenedWork", "hardened", {}, Cost::Work, "n"},
        Question{"AmortizedWithoutDebt", "amortized", {"read-debt=0"}, Cost::Work, "n^2"},
        Question{"AmortizedWithOldHeadroom",
                 "amortized",
                 {"headroom-when=tombstones"},
                 Cost::Work,
                 "n^2"},
        Question{"AmortizedUnlessOutgrown",
                 "amortized",
                 {"headroom-when=not-growing"},
                 Cost::Work,
                 "n^2"},
        Question{"WeightsPast64Bits",
                 "hardened",
                 {"headroom=2491/9973", "hash-floor=311/9967", "array-at-least=3331/9949"},
                 Cost::Work,
                 "n"},
        Question{"Lua54Nodes", "5.4", {}, Cost::Nodes, "n^2"},
        Question{"Lua55Nodes", "5.5", {}, Cost::Nodes, "n^2"},
        Question{"Lua54Work", "5.4", {}, Cost::Work, "n^2"},
        Question{"FixWork", "paper-fix", {}, Cost::Work, "n^2"},
        Question{"Lua55Work", "5.5", {}, Cost::Work, "n^2"},
        Question{"Unlinking", "5.4", {"delete=unlink"}, Cost::Nodes, "n^2"},
        Question{"Inserts", "5.4", {}, Cost::Work, "n log n", Space::Insert},
        Question{
            "FullArrays", "5.4", {"array-above=3/4"}, Cost::Nodes, "n log n", Space::Permutation}),
    [](const auto& test) { return test.param.name; });

TEST(UpperBounds, TheBoundOfHardenedIsNearWhatRealKeysCost) {
  const Game game{modelRules("hardened"), Space::Churn, Cost::Work};
  const auto bound = UpperBound(game, {}).linear;
  ASSERT_TRUE(bound);
  // 409 keys wait in the hash part. 103 more fill it and double the array part, and then they go.
  const Case worst = parseCase("t = {} for i = 1, 10500 do t[i] = 1 end "
                               "for i = 1, 409 do t[16384 + i] = 1 end t[2 ^ 24] = 1 "
                               "for turn = 1, 2000 do for i = 1, 102 do t[20000 + i] = 1 end "
                               "t[2 ^ 24] = nil t[20103] = 1 "
                               "for i = 1, 103 do t[20000 + i] = nil end t[2 ^ 24] = 1 end");
  const double reached = runCase(worst, game.rules).table.costs().perOperation(Cost::Work);
  EXPECT_GT(bound->perOperation.approximate(), reached);
  EXPECT_LT(bound->perOperation.approximate(), 2.5 * reached);
}

TEST(UpperBounds, AmortizedIsLinear) {
  const Game game{modelRules("amortized"), Space::Churn, Cost::Work};
  const auto bound = UpperBound(game, {}).linear;
  ASSERT_TRUE(bound);
  EXPECT_EQ(bound->text(), "1747/4 * T");
  expectNothingPasses(*bound, game);
}

TEST(UpperBounds, Z3ComesWithinAFactorOfThreeOfTheBoundOfAmortized) {
  const Problem problem{{modelRules("amortized"), Space::Churn, Cost::Work}, 20'000};
  const double most = UpperBound(problem, {}).linear.value().perOperation.approximate() * problem.n;
  const auto reached = static_cast<double>(search(Engine::Z3, problem, {.evaluations = 40}).cost);
  EXPECT_GT(most, reached);
  EXPECT_LT(most, 3 * reached);
}

/// On these, rounding can keep the solution in floating point from an end.
TEST(UpperBounds, ManyPhasesNeedNoSearchByZ3Alone) {
  for (const char* rule : {"spared-keys=128", "spared-keys=10000"}) {
    Game game{modelRules("amortized")};
    applyRule(game.rules, rule);
    const auto bound = UpperBound(game, {}).linear;
    ASSERT_TRUE(bound) << rule;
    expectNothingPasses(*bound, game);
  }
}

TEST(UpperBounds, NoUpperBoundIsBelowACycleOnGeneratedRules) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60) / 10; ++trial) {
    const Game game{randomRules(random), Space::Churn, trial % 2 == 0 ? Cost::Nodes : Cost::Work};
    UpperBound upper(game, {});
    if (game.rules.hashFloor.numerator == 0 && !game.rules.notesDebt())
      upper.tryForNLogN({}); // With the phases of a floor or a debt it takes long.
    const CycleHunt cycles =
        huntCycles(game, {}, [](Cause, const CycleHunt& soFar) { return soFar.proofs.empty(); });
    ASSERT_TRUE(upper.growth) << describeGame(game);
    if (!cycles.proofs.empty()) {
      EXPECT_EQ(upper.growth->text(), "n^2") << describeGame(game);
    }
    if (upper.linear) expectNothingPasses(*upper.linear, game);
  }
}

TEST(Prove, ATimeOutIsUnknown) {
  EXPECT_EQ(prove({modelRules("paper-fix"), Space::Churn, Cost::Nodes}, {.seconds = 0}).verdict(),
            "unknown");
}

} // namespace
} // namespace luaadv::tests
