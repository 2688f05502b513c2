#include "adversary/model/search/engines.hpp"
#include "core/case/evaluator.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

Problem permutationOf(std::uint32_t n, const Rules& rules = {}) {
  return {{rules, Space::Permutation, Cost::Nodes}, n};
}

/// Runs an engine, and holds its sequence to the problem and to the full table.
SearchResult checkedSearch(Engine engine, const Problem& problem,
                           std::optional<std::uint64_t> evaluations = {}) {
  SearchResult result = search(engine, problem, {.evaluations = evaluations});
  const std::string where = describeGame(problem) + ", n = " + std::to_string(problem.n);
  const Table table = replayed(problem.rules, result.operations);
  EXPECT_EQ(result.operations.size(), problem.n) << where;
  EXPECT_EQ(table.costs()[problem.cost], result.cost) << where;
  EXPECT_TRUE(problem.space == Space::Churn || table.liveKeys() == problem.n) << where;
  for (const Value key : table.keys())
    EXPECT_TRUE(problem.space != Space::Permutation || (key.bits >= 1 && key.bits <= problem.n))
        << where;
  return result;
}

TEST(Z3Search, ProvesAndGreedyReachesTheExactWorstCases) {
  const std::map<std::uint32_t, std::uint64_t> worst = {
      {6, 9}, {12, 27}, {20, 55}, {24, 63}, {40, 127}, {48, 143}, {80, 287}, {96, 319}, {192, 703}};
  for (const auto& [n, cost] : worst) {
    const SearchResult proved = z3InsertSearch(permutationOf(n), {}, {});
    EXPECT_EQ(proved.cost, cost);
    EXPECT_TRUE(proved.optimal());
    const SearchResult found = checkedSearch(Engine::Greedy, permutationOf(n), 5000);
    EXPECT_EQ(found.cost, cost);
    EXPECT_FALSE(found.optimal());
  }
}

TEST(Search, GreedyBeatsThePaperAtScale) {
  EXPECT_GE(checkedSearch(Engine::Greedy, permutationOf(49'152), 20'000).cost, 311'295);
  EXPECT_GE(checkedSearch(Engine::Greedy, {{{}, Space::Churn, Cost::Nodes}, 1024}, 50'000).cost,
            132'095);
}

TEST(Z3Search, GreedyKeepsUpWhereTheArrayMustBeMoreThanHalfFull) {
  for (const char* rule : {"array-at-least=2/3", "array-above=3/4"})
    for (const Space space : {Space::Insert, Space::Permutation}) {
      Problem problem{{{}, space, Cost::Nodes}, 1536};
      applyRule(problem.rules, rule);
      EXPECT_EQ(checkedSearch(Engine::Greedy, problem, 30'000).cost,
                z3InsertSearch(problem, {}, {}).bound)
          << describeGame(problem);
    }
}

TEST(Search, GreedyFindsACycleThroughASmallerArray) {
  const Case thrash = parseCase("t = {} for i = 0, 512 do t[i] = 1 end for i = 1, 127 do "
                                "t[512 + i] = 1; t[512 + i] = nil; t[-i] = 1; t[-i] = nil end");
  EXPECT_GE(checkedSearch(Engine::Greedy, {{}, 1024}, 50'000).cost,
            runCase(thrash, {}).table.costs().work);
}

TEST(Search, GreedyHasAPlanLeftWhenRealKeysCannotFollowTheBest) {
  for (const char* model : {"5.1", "5.3"}) // Nil on an absent key can rehash every time.
    EXPECT_EQ(checkedSearch(Engine::Greedy,
                            {{modelRules(model), Space::Churn, Cost::Rehashes}, 100}, 50'000)
                  .cost,
              100)
        << model;
}

TEST(Search, ExhaustiveEqualsTryingEveryPermutation) {
  for (const Model& model : models())
    for (const Cost cost : {Cost::Rehashes, Cost::Nodes, Cost::Work, Cost::Calls}) {
      std::vector<std::int64_t> keys = {1, 2, 3, 4, 5, 6};
      std::uint64_t worst = 0;
      do {
        Table table(model.rules);
        for (const std::int64_t key : keys) perform(table, Operation::insert(key));
        worst = std::max(worst, table.costs()[cost]);
      } while (std::ranges::next_permutation(keys).found);
      EXPECT_EQ(
          checkedSearch(Engine::Exhaustive, {{model.rules, Space::Permutation, cost}, 6}).cost,
          worst)
          << model.name;
    }
}

TEST(Search, Z3AgreesWithExhaustiveOnGeneratedRules) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60) / 2; ++trial) {
    const auto space = static_cast<Space>(trial % 3);
    const auto n = static_cast<std::uint32_t>(random.between(1, std::array{5, 10, 24}[trial % 3]));
    const Problem problem{{randomRules(random), space, static_cast<Cost>(random.below(4))}, n};
    if (refusal(Engine::Z3, problem)) continue;
    const SearchResult exact = checkedSearch(Engine::Exhaustive, problem);
    const SearchResult proved =
        (space == Space::Churn ? z3ChurnSearch : z3InsertSearch)(problem, {}, {});
    ASSERT_TRUE(exact.bound);
    // The bound on inserts counts a read in each rehash, also in one that a debt keeps from it.
    if (space != Space::Churn && problem.cost == Cost::Work && problem.rules.notesDebt())
      EXPECT_GE(proved.bound, exact.bound) << describeGame(problem) << ", n = " << n;
    else
      EXPECT_EQ(proved.bound, exact.bound) << describeGame(problem) << ", n = " << n;
    EXPECT_LE(checkedSearch(Engine::Random, problem, 200).cost, exact.bound)
        << describeGame(problem) << ", n = " << n;
  }
}

TEST(Z3Search, FindsThatDeletesPay) {
  const Problem problem{{{}, Space::Churn, Cost::Work}, 7};
  const SearchResult insertsAlone =
      checkedSearch(Engine::Exhaustive, {{{}, Space::Insert, problem.cost}, problem.n});
  const SearchResult result =
      z3ChurnSearch(problem, {}, {insertsAlone.operations, insertsAlone.cost});
  EXPECT_GT(result.cost, insertsAlone.cost);
  EXPECT_TRUE(result.optimal());
  EXPECT_EQ(result.cost, checkedSearch(Engine::Exhaustive, problem).cost);
  EXPECT_LT(replayed({}, result.operations).liveKeys(), problem.n);
}

TEST(Z3Search, ReachesExample1ByTurnsAndDoesNotCallItProved) {
  const SearchResult result = checkedSearch(Engine::Z3, {{{}, Space::Churn, Cost::Nodes}, 1024});
  EXPECT_GE(result.cost, 132'095);
  EXPECT_EQ(result.engine, "z3");
  EXPECT_FALSE(result.bound);
}

TEST(Search, Z3FindsTurnsOfRealKeysOnGeneratedRules) {
  Random random(testSeed());
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60) / 6; ++trial) {
    const Problem problem{{randomRules(random), Space::Churn, static_cast<Cost>(random.below(4))},
                          static_cast<std::uint32_t>(random.between(25, 400))};
    checkedSearch(Engine::Z3, problem, 12);
  }
}

TEST(Search, GreedyFindsCollisions) {
  for (const char* model : {"5.3", "5.4", "luajit"}) {
    const Problem problem{{modelRules(model), Space::Insert, Cost::Probes}, 128};
    EXPECT_GT(checkedSearch(Engine::Greedy, problem, 20'000).cost, 128 * 128 / 4) << model;
  }
}

TEST(Search, ATimeOutIsNoProof) {
  for (const Engine engine : {Engine::Z3, Engine::Exhaustive, Engine::Auto}) {
    const SearchResult result = search(engine, permutationOf(200), {.seconds = 0});
    EXPECT_FALSE(result.optimal());
    EXPECT_EQ(result.operations.size(), 200);
  }
}

TEST(Search, AnEngineSaysWhatItCannotDo) {
  EXPECT_PRED2(contains,
               errorOf([] { search(Engine::Z3, {{{}, Space::Insert, Cost::Probes}, 8}, {}); }),
               "probes depend");
  EXPECT_PRED2(contains, errorOf([] { search(Engine::Exhaustive, {{}, 1000}, {}); }), "limit");
}

class SearchOnEachModel : public testing::TestWithParam<std::string> {};

TEST_P(SearchOnEachModel, EveryEngineReachesTheExhaustiveOptimum) {
  for (std::uint32_t n = 1; n <= setting("LUA_ADVERSARY_EXHAUSTIVE", 36); ++n) {
    const Problem problem = permutationOf(n, modelRules(GetParam()));
    const SearchResult exact = checkedSearch(Engine::Exhaustive, problem);
    EXPECT_TRUE(exact.optimal());
    EXPECT_EQ(checkedSearch(Engine::Greedy, problem, 30'000).cost, exact.cost) << "n = " << n;
    if (n % 12 != 0) continue;
    EXPECT_EQ(z3InsertSearch(problem, {}, {}).bound, exact.cost) << "n = " << n;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, SearchOnEachModel, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
