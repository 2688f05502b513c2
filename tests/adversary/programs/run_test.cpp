#include "adversary/programs/mutation.hpp"
#include "adversary/programs/run.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Hunt, ALongRunEndsWithItsBudgetAndALargeTableIsNoError) {
  const Program inserts = {{{1, 0}, {{{0, -1}}}}};
  const Sample cut = runProgram(inserts, {}, 1 << 22, UINT64_MAX, {.seconds = 0});
  EXPECT_FALSE(cut.finished);
  EXPECT_LT(cut.costs.ops, 1 << 21);
  const Program sparse = {{{1, 0}, {{{0, 64}}}}};
  EXPECT_FALSE(
      runProgram(sparse, {.arrayFill = {1, 64}, .fillTest = FillTest::AtLeast}, 3 << 20, UINT64_MAX)
          .finished);
}

TEST(Hunt, AProgramCostsWhatItsTextCostsAndStaysInItsSpace) {
  Random random(testSeed());
  for (int trial = 0; trial < 600; ++trial) {
    const Game game{random.pick(models()).rules, static_cast<Space>(trial % 3),
                    static_cast<Cost>(trial % 5)};
    Repertoire repertoire = Repertoire::ofModel(game);
    repertoire.levelChance = trial % 2 == 0 ? 0 : 0.5;
    const Program program = mutated(mutated({}, repertoire, random), repertoire, random);
    const std::string text = programText(program);
    const Table table = runCase(parseCase(text), game.rules, {.n = 16}).table;
    EXPECT_TRUE(contains(text, "\"k\"") ||
                runProgram(program, game.rules, 16, UINT64_MAX).costs == table.costs())
        << text;
    EXPECT_TRUE(game.space == Space::Churn || !contains(text, "nil")) << text;
    if (game.space != Space::Permutation) continue;
    EXPECT_EQ(table.liveKeys(), table.costs().ops) << text;
    for (const Value key : table.keys())
      EXPECT_TRUE(key.bits >= 1 && key.bits <= table.costs().ops) << text;
  }
}

} // namespace
} // namespace luaadv::tests
