#include "adversary/model/replay/replay.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Chains, TheShortcutEqualsTheFullTable) {
  Random random(testSeed());
  for (int trial = 0; trial < 200; ++trial) {
    const Rules rules = randomRules(random);
    std::vector<Value> keys;
    Table table(rules);
    for (const Operation& operation :
         randomSequence(random, {.length = 300, .deletes = false, .strings = true}))
      table.set(keys.emplace_back(operation.key), kTrue);
    const InsertedKeys inserted = InsertedKeys::of(rules, keys);
    EXPECT_TRUE(inserted.chains == ChainStats::of(table.hashPart()));
    EXPECT_TRUE(inserted.sizes == table.sizes());
    EXPECT_EQ(inserted.costs.work, table.costs().work);
  }
}

TEST(Chains, KeysThatAllCollideDoNotTakeQuadraticTime) {
  KeyFile file;
  for (std::int64_t counter = 1; counter <= 60'000; ++counter)
    file.keys.push_back(Value::integer(counter << 16));
  const Replay replay = replayKeys(file, {"5.3", modelRules("5.3")}, {});
  EXPECT_FALSE(replay.probesCounted);
  EXPECT_EQ(replay.chains.value_or(ChainStats{}).longest(), 60'000);
}

} // namespace
} // namespace luaadv::tests
