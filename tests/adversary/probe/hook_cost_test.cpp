#include "adversary/layers.hpp"
#include "adversary/probe/hook_cost.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(HookCost, OneStallLeavesNoTimeUnwatched) {
  using namespace probe;
  EXPECT_EQ(HookCost().restAfter(6 * kMillisecond), 0);
  HookCost disturbed;
  disturbed.restAfter(kLongWait);
  EXPECT_LT(disturbed.restAfter(6 * kMillisecond), kMillisecond);
  EXPECT_EQ(disturbed.restAfter(kMicrosecond), 0);
}

TEST(HookCost, AStackThatIsDeepNowAndThenKeepsToTheShareOfTracing) {
  using namespace probe;
  HookCost cost;
  cost.restAfter(kMillisecond);
  EXPECT_EQ(cost.restAfter(kMicrosecond), 0);
  EXPECT_NEAR(kTracingShare * static_cast<double>(cost.restAfter(kMillisecond)), kMillisecond, 1);
}

} // namespace
} // namespace luaadv::tests
