#include "adversary/model/prove/steady_state.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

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
