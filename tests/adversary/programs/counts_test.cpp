#include "adversary/programs/counts.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

CountLadder workLadder(const Case& program, const Rules& rules, std::int64_t first) {
  const Budget budget;
  return climbCounts(caseSampler(program, rules, budget), Cost::Work, planOfSizes(first, 5));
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

} // namespace
} // namespace luaadv::tests
