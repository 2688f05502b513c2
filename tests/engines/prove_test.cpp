#include "adversary/model/prove/prove.hpp"
#include "adversary/model/prove/steady_state.hpp"
#include "adversary/model/search/engines.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "properties/invariants.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv {
namespace {

/// Performs operations on the full table, and gives each as values of the abstraction's variables.
class AbstractedTable {
public:
  explicit AbstractedTable(const Rules& rules) : table_(rules) {}

  StepValues step(const Operation& operation) {
    const Rules& rules = table_.rules();
    const bool wasLive = !table_.peek(operation.key).isNil();
    const bool noNodes = table_.sizes().hash == 0;
    const bool tombstones = countsOf(table_).tombstones > 0;
    StepValues values{};
    std::ranges::copy(quantities(), values.begin());
    const bool rehashed = perform(table_, operation);
    const bool deleted =
        operation.access == Access::Write && operation.value.isNil() && (wasLive || rehashed);
    const Rehash& rehash = table_.lastRehash();
    deletes_ = (rehashed && rehash.arrayRead ? 0 : deletes_) + (deleted ? 1 : 0);
    std::ranges::copy(quantities(), values.begin() + kQuantities);
    if (!rehashed) return values;
    RehashSigns signs{tombstones ? OldNodes::SomeTombstones : OldNodes::AllLive,
                      rehash.arrayRead && rehash.after.array <= rehash.before.array};
    if (noNodes) signs.oldNodes = OldNodes::None;
    const std::array<std::uint64_t, 4> scratch = {
        rehash.hashKeys, table_.liveKeys() + (deleted ? 1 : 0) - rehash.hashKeys,
        rehash.hashKeys + headroomAt(rules, signs).of(rehash.hashKeys),
        floorAt(rules, signs).of(rehash.after.array)};
    std::ranges::copy(scratch, values.begin() + 2 * kQuantities);
    return values;
  }

  const Costs& costs() const { return table_.costs(); }

private:
  std::array<std::uint64_t, kQuantities> quantities() const {
    const CountTable counts = countsOf(table_);
    return {counts.sizes.array, counts.sizes.hash, table_.liveKeys() - counts.liveNodes,
            counts.liveNodes,   counts.tombstones, deletes_,
            table_.costs().ops};
  }

  Table table_;
  std::uint64_t deletes_ = 0;
};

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
      const StepValues values = table.step(operation);
      const auto fits = [&](const AbstractStep& step) {
        return std::cmp_equal(step.cost.at(values), table.costs()[game.cost] - before) &&
               std::ranges::all_of(step.conditions, [&](const Linear& condition) {
                 return condition.at(values) >= 0;
               });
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
  const char* rule;
  Cost cost;
  const char* verdict;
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
  Game game{modelRules(GetParam().model), Space::Churn, GetParam().cost};
  if (GetParam().rule != nullptr) applyRule(game.rules, GetParam().rule);
  const Proof proof = prove(game, {.evaluations = 12'000});
  EXPECT_EQ(proof.verdict(), GetParam().verdict);
  if (proof.search.bound) expectNothingPasses(*proof.search.bound, game);
}

INSTANTIATE_TEST_SUITE_P(
    Each, SlowProve,
    testing::Values(Question{"FixNodes", "paper-fix", nullptr, Cost::Nodes, "proved"},
                    Question{"TinyHeadroom", "5.3", "headroom=1/100", Cost::Nodes, "proved"},
                    Question{"HardenedWork", "hardened", nullptr, Cost::Work, "proved"},
                    Question{"Lua54Nodes", "5.4", nullptr, Cost::Nodes, "refuted"},
                    Question{"Lua55Nodes", "5.5", nullptr, Cost::Nodes, "refuted"},
                    Question{"Lua54Work", "5.4", nullptr, Cost::Work, "refuted"},
                    Question{"FixWork", "paper-fix", nullptr, Cost::Work, "refuted"},
                    Question{"Lua55Work", "5.5", nullptr, Cost::Work, "refuted"},
                    Question{"FloorAlone", "5.5", "hash-floor=1/16", Cost::Work, "refuted"}),
    [](const auto& test) { return test.param.name; });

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
} // namespace luaadv
