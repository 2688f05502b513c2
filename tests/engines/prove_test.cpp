#include "adversary/model/prove/prove.hpp"
#include "adversary/model/prove/steady_state.hpp"
#include "adversary/model/search/engines.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "properties/counts.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

/// Performs operations on the full table, and gives each as values of the abstraction's variables.
class AbstractedTable {
public:
  explicit AbstractedTable(const Rules& rules) : table_(rules) {}

  /// The variables of its step, and the quantities after it.
  std::pair<StepValues, StepValues> step(const Operation& operation) {
    const bool wasLive = !table_.peek(operation.key).isNil();
    const std::uint32_t freeNodes = countsOf(table_).freeNodes();
    StepValues values = quantities();
    const bool rehashed = perform(table_, operation);
    const bool deleted =
        operation.access == Access::Write && operation.value.isNil() && (wasLive || rehashed);
    const Rehash& rehash = table_.lastRehash();
    deletes_ = (rehashed && rehash.arrayRead ? 0 : deletes_) + (deleted ? 1 : 0);
    taken_ = rehashed ? 0 : taken_ + (countsOf(table_).freeNodes() < freeNodes ? 1 : 0);
    std::ranges::copy(
        std::array{rehash.after.array, rehash.after.hash, rehash.hashKeys, rehash.debt},
        values.begin() + kQuantities);
    return {values, quantities()};
  }

  const Costs& costs() const { return table_.costs(); }

private:
  StepValues quantities() const {
    const CountTable counts = countsOf(table_);
    return {counts.sizes.array,
            counts.sizes.hash,
            static_cast<std::int64_t>(table_.liveKeys()) - counts.liveNodes,
            counts.liveNodes,
            counts.tombstones,
            deletes_,
            taken_,
            counts.debt,
            static_cast<std::int64_t>(table_.costs().ops)};
  }

  Table table_;
  std::int64_t deletes_ = 0;
  std::int64_t taken_ = 0;
};

Trend trendOf(std::int64_t before, std::int64_t after) {
  if (before == after) return Trend::Same;
  return before < after ? Trend::Grows : Trend::Shrinks;
}

bool isStep(const AbstractStep& step, const StepValues& values, const StepValues& after) {
  for (std::size_t at = 0; at < kQuantities; ++at)
    if (step.after.quantities[at].at(values) != after[at]) return false;
  return step.trends == std::array{trendOf(values[0], after[0]), trendOf(values[1], after[1])} &&
         std::ranges::all_of(step.conditions,
                             [&](const Linear& condition) { return condition.at(values) >= 0; });
}

TEST(Abstraction, HasEveryStepOfTheFullTable) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < 4 * setting("LUA_ADVERSARY_TRIALS", 60); ++trial) {
    const Game game{trial % 2 == 0 ? random.pick(models()).rules : randomRules(random),
                    trial % 5 == 0 ? Space::Insert : Space::Churn,
                    random.chance(0.7) ? Cost::Work : Cost::Nodes};
    const std::vector<AbstractStep> steps = abstractSteps(game);
    const Sequence operations = randomSequence(
        random, {.length = 250, .deletes = game.space == Space::Churn, .reads = true});
    AbstractedTable table(game.rules);
    for (const Operation& operation : operations) {
      const std::uint64_t before = table.costs()[game.cost];
      const auto seen = table.step(operation);
      const auto fits = [&](const AbstractStep& step) {
        return std::cmp_equal(step.cost.at(seen.first), table.costs()[game.cost] - before) &&
               isStep(step, seen.first, seen.second);
      };
      ASSERT_TRUE(std::ranges::any_of(steps, fits))
          << describeGame(game) << "\n"
          << writeCase(std::span(operations).first(table.costs().ops));
    }
  }
}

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

class SlowProve : public testing::TestWithParam<Question> {};

TEST_P(SlowProve, GivesTheVerdictAndNoSequencePassesABound) {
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
    Each, SlowProve,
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

TEST(SlowProving, TheBoundOfHardenedIsNearWhatRealKeysCost) {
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

TEST(SlowProving, AmortizedIsLinear) {
  const Game game{modelRules("amortized"), Space::Churn, Cost::Work};
  const auto bound = UpperBound(game, {}).linear;
  ASSERT_TRUE(bound);
  EXPECT_EQ(bound->text(), "1747/4 * T");
  expectNothingPasses(*bound, game);
}

TEST(LongProving, Z3ComesWithinAFactorOfThreeOfTheBoundOfAmortized) {
  const Problem problem{{modelRules("amortized"), Space::Churn, Cost::Work}, 20'000};
  const double most = UpperBound(problem, {}).linear.value().perOperation.approximate() * problem.n;
  const auto reached = static_cast<double>(search(Engine::Z3, problem, {.evaluations = 40}).cost);
  EXPECT_GT(most, reached);
  EXPECT_LT(most, 3 * reached);
}

/// On these, rounding can keep the solution in floating point from an end.
TEST(LongProving, ManyPhasesNeedNoSearchByZ3Alone) {
  for (const char* rule : {"spared-keys=128", "spared-keys=10000"}) {
    Game game{modelRules("amortized")};
    applyRule(game.rules, rule);
    const auto bound = UpperBound(game, {}).linear;
    ASSERT_TRUE(bound) << rule;
    expectNothingPasses(*bound, game);
  }
}

TEST(SlowProving, NoUpperBoundIsBelowACycleOnGeneratedRules) {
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

TEST(SteadyState, On54ItIsExample1) {
  for (const std::uint32_t capacity : {2U, 16U, 64U}) {
    const SteadyState steady = steadyState({{}, Space::Churn, Cost::Nodes}, capacity);
    EXPECT_EQ(steady.costPerOperation.approximate(), capacity / 2);
    EXPECT_TRUE(steady.replayed);
  }
}

TEST(SteadyState, IsReachedByRealKeysOnEveryModel) {
  for (const Model& model : models())
    for (const Cost cost : {Cost::Nodes, Cost::Work})
      for (const std::uint32_t capacity : {1U, 4U, 8U, 32U})
        EXPECT_TRUE(steadyState({model.rules, Space::Churn, cost}, capacity).replayed)
            << model.name << " " << capacity;
}

} // namespace
} // namespace luaadv::tests
