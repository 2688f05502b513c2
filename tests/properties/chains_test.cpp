#include "core/models.hpp"
#include "properties/chains.hpp"
#include "properties/rapid.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

std::optional<std::string> mergeIn(const Table& table) {
  return failedAssertion([&] { assertWholeChains(table.hashPart(), Merging::Impossible); });
}

TEST(Unlinking, KeepsEveryChainToOneHomeAndMovesNoKey) {
  Random random(testSeed());
  std::uint64_t spliced = 0;
  for (std::uint64_t trial = 0; trial < setting("LUA_ADVERSARY_TRIALS", 60); ++trial) {
    Rules keeping = randomRules(random);
    keeping.reuse = Reuse::KeepLink;
    Rules unlinking = keeping;
    unlinking.reuse = Reuse::Unlink;
    Table kept(keeping);
    Table unlinked(unlinking);
    for (const Operation& operation : randomSequence(random, {.length = 300, .strings = true})) {
      ASSERT_EQ(perform(kept, operation), perform(unlinked, operation));
      ASSERT_TRUE(kept.keys() == unlinked.keys()) << describeRules(unlinking);
      ASSERT_EQ(mergeIn(unlinked), std::nullopt) << describeRules(unlinking);
      spliced += mergeIn(kept) ? 1 : 0;
    }
  }
  EXPECT_GT(spliced, 0);
}

} // namespace
} // namespace luaadv::tests
