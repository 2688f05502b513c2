#include "adversary/model/simulate/simulate.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Simulate, IsNearThePaperAndTheSameOnAnyNumberOfJobs) {
  const Simulation one = simulateChurn({}, 0.75, 2000, 200, {.jobs = 1});
  EXPECT_NEAR(one.rehashesBySize.at(256), 4.70, 0.47);
  EXPECT_EQ(simulateChurn({}, 0.75, 2000, 200, {.jobs = 3}).rehashesBySize, one.rehashesBySize);
}

TEST(Simulate, TheArrayPartWaitsForHalfOfARandomPermutation) {
  EXPECT_NEAR(simulatePermutations({}, 1 << 14, 10, {}).arrayInUseAt, 0.5, 0.02);
}

} // namespace
} // namespace luaadv::tests
