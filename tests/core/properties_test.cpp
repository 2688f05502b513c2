#include "adversary/real/interpreter/identify.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "core/names.hpp"
#include "properties/chains.hpp"
#include "properties/rapid.hpp"
#include "properties/sequences.hpp"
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
TEST_P(LargeTables, SlowlyHoldPastAShort) { expectLargeTablesToHold(GetParam(), 15, 16); }

INSTANTIATE_TEST_SUITE_P(Each, LargeTables, testing::ValuesIn(modelNames()),
                         [](const auto& test) { return identifier(test.param); });

TEST(LongLargeTables, HoldPastAMillion) {
  for (const char* model : {"5.4", "5.5"}) expectLargeTablesToHold(model, kMostBits, kMostBits);
}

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

/// It takes a model that Debian has, or the path of a build, whose rules are then identified.
class RealLua : public testing::TestWithParam<std::string> {};

TEST_P(RealLua, HasTheSameRehashesAndOrderOnGeneratedSequences) {
  const std::string& model = GetParam();
  const bool isBuild = contains(model, "/");
  const Interpreter lua(isBuild || model == "luajit" ? model : "lua" + model, {.seconds = 60});
  const auto rules = isBuild ? Identification::of(lua, Misfit::Accept).rules() : modelRules(model);
  if (!rules || (isBuild && !lua.watchable()))
    GTEST_SKIP() << "the model cannot be held to " << model;
  std::cout << model << " is held to " << describeRules(*rules) << "\n";
  ASSERT_TRUE(lua.watchable()) << lua.abilities().whyUnwatchable;
  constexpr std::uint64_t kBatch = 100;
  Random random(testSeed());
  for (std::uint64_t done = 0; done < setting("LUA_ADVERSARY_SEQUENCES", 500); done += kBatch) {
    std::vector<Sequence> sequences(kBatch);
    for (Sequence& operations : sequences)
      operations =
          randomSequence(random, {.length = 1 + random.below(random.chance(0.1) ? 3000 : 400)});
    const std::vector<Trace> traces = realTraces(lua, sequences, sampleStrings());
    for (std::size_t at = 0; at < kBatch; ++at) {
      const Trace expected = modelTrace(*rules, sequences[at]);
      ASSERT_TRUE(traces[at].rehashes == expected.rehashes) << writeCase(sequences[at]);
      ASSERT_EQ(traces[at].order, expected.order) << writeCase(sequences[at]);
    }
  }
}

std::vector<std::string> modelsAndBuilds() {
  std::vector<std::string> all = {"5.1", "5.2", "5.3", "5.4", "luajit"};
  for (const std::string& lua : interpreters())
    if (contains(lua, "/")) all.push_back(lua);
  return all;
}

INSTANTIATE_TEST_SUITE_P(Each, RealLua, testing::ValuesIn(modelsAndBuilds()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
