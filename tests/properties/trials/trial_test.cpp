// The programs that `verify` generates for real interpreters, on the reference table.
#include "core/models.hpp"
#include "properties/suites.hpp"
#include "properties/trials/reference.hpp"
#include "properties/trials/trial.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class TrialsOnTheModel : public testing::TestWithParam<std::string> {};

TEST_P(TrialsOnTheModel, KeepEveryPropertyAndLeaveWhatTheReferenceSays) {
  const Rules& rules = modelRules(GetParam());
  const Dialect dialect = dialectOfModel(rules);
  std::size_t assignments = 0;
  for (std::uint64_t number = 0; number < setting("LUA_ADVERSARY_TRIALS", 60); ++number) {
    const Trial trial = drawTrial(dialect, TrialSize{.commands = 40, .longestLoop = 15},
                                  Random(testSeed(), number));
    Reference reference(dialect);
    Sequence operations;
    for (const Step& step : trial.steps) {
      if (!reference.allows(step)) continue;
      if (std::holds_alternative<step::Start>(step)) operations.clear();
      reference.apply(step, [&](Datum key, Datum value) {
        operations.push_back({modelValue(key), modelValue(value)});
      });
    }
    assignments += operations.size();

    for (const Property& property :
         {mapEquivalence(), chainIntegrity(), sizeInvariants(), countEquivalence()})
      ASSERT_EQ(faultOf(property, rules, operations), std::nullopt) << "trial " << number;
    const Table table = replayed(rules, operations);
    ASSERT_EQ(table.liveKeys(), reference.entries().size());
    for (const auto& [key, value] : reference.entries())
      ASSERT_TRUE(table.peek(modelValue(key)) == modelValue(value));
  }
  EXPECT_GT(assignments, 20 * setting("LUA_ADVERSARY_TRIALS", 60));
}

INSTANTIATE_TEST_SUITE_P(Each, TrialsOnTheModel, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
