#include "core/models.hpp"
#include "properties/trials/large_tables.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

void expectLargeTablesToHold(const std::string& model, int leastBits, int mostBits) {
  const Rules rules = modelRules(model);
  const int trials =
      static_cast<int>(setting("LUA_ADVERSARY_TRIALS", 60)) / (mostBits > 8 ? 60 : 6);
  std::uint64_t tried = 0;
  for (const Extent extent : extentsOfModel(rules))
    if (extent.bits >= leastBits && extent.bits <= mostBits) {
      EXPECT_EQ(
          largeTableFault(rules, extent, Random(testSeed(), ++tried).next(), std::max(trials, 1)),
          std::nullopt)
          << extent.name();
    }
  EXPECT_GT(tried, 0);
}

class LargeTables : public testing::TestWithParam<std::string> {};

TEST_P(LargeTables, HoldPastAByte) { expectLargeTablesToHold(GetParam(), 8, 8); }

INSTANTIATE_TEST_SUITE_P(Each, LargeTables, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

class LargerTables : public LargeTables {};

TEST_P(LargerTables, HoldPastAShort) { expectLargeTablesToHold(GetParam(), 15, 16); }

INSTANTIATE_TEST_SUITE_P(Each, LargerTables, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

TEST(LargestTables, HoldPastAMillion) {
  for (const char* model : {"5.4", "5.5"}) expectLargeTablesToHold(model, kMostBits, kMostBits);
}

} // namespace
} // namespace luaadv::tests
