#include "adversary/real/interpreter/identify.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Strings, MatchLua51SlotForSlot) {
  const Rules& rules = modelRules("5.1");
  StringPool strings(testSeed(), rules.stringHash);
  Random random(testSeed());
  std::vector<Sequence> sequences(setting("LUA_ADVERSARY_SEQUENCES", 500) / 5);
  for (Sequence& operations : sequences)
    while (operations.size() < 200) {
      if (!operations.empty() && random.chance(0.3)) {
        operations.push_back({random.pick(operations).key, Value::nil()});
        continue;
      }
      std::string text(random.below(random.chance(0.5) ? 8 : 200), 'a');
      for (int changes = 0; changes < 3 && !text.empty(); ++changes)
        text[random.below(text.size())] = static_cast<char>(random.below(256));
      operations.push_back({strings.intern(text), kTrue});
    }
  const std::vector<Trace> real =
      realTraces(Interpreter("lua5.1", {.seconds = 600}), sequences, strings);
  for (std::size_t at = 0; at < sequences.size(); ++at) {
    const Trace model = modelTrace(rules, sequences[at]);
    ASSERT_EQ(model.order, real[at].order);
    ASSERT_TRUE(model.rehashes == real[at].rehashes);
  }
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
