#include "adversary/model/replay/sweep.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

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
