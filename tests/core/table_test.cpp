#include "adversary/support/format.hpp"
#include "core/case/evaluator.hpp"
#include "core/case/text.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>

namespace luaadv::tests {
namespace {

struct Recording {
  std::string rehashes;
  std::vector<Value> order;
};

Value recordedKey(const std::string& word) {
  if (word == "true" || word == "false") return Value::boolean(word == "true");
  return parseNumber(word).value_or(Value::nil());
}

std::map<std::string, Recording> readRecordings(const std::filesystem::path& file) {
  std::map<std::string, Recording> byModel;
  std::string model;
  for (const std::string& line : splitText(readFile(file), '\n')) {
    const std::vector<std::string> words = splitText(line, ' ');
    if (line.starts_with("model")) model = words[1];
    if (line.starts_with("rehash")) byModel[model].rehashes += line + "\n";
    for (std::size_t at = 1; line.starts_with("order") && at < words.size(); ++at)
      byModel[model].order.push_back(recordedKey(words[at]));
  }
  return byModel;
}

TEST(Vectors, EveryRehashAndTheOrderMatchRealBuilds) {
  int compared = 0;
  for (const auto& entry : std::filesystem::directory_iterator(sourcePath("tests/data/vectors"))) {
    std::filesystem::path file = entry.path();
    if (file.extension() != ".lua") continue;
    const Case program = readCase(file);
    for (const auto& [model, recorded] : readRecordings(file.replace_extension(".expected"))) {
      std::string rehashes;
      const auto record = [&](const Table& table) {
        rehashes += "rehash " + std::to_string(table.costs().ops) + " " +
                    std::to_string(table.sizes().array) + " " + std::to_string(table.sizes().hash) +
                    (table.lastRehash().arrayRead ? " 1\n" : " 0\n");
      };
      EXPECT_TRUE(runCase(program, modelRules(model), {.onRehash = record}).table.keys() ==
                  recorded.order)
          << file << " on " << model;
      EXPECT_EQ(rehashes, recorded.rehashes) << file << " on " << model;
      ++compared;
    }
  }
  EXPECT_EQ(compared, 24 * 4 + 1);
}

/// The orders were printed by a build of each release, after it ran the case.
TEST(Vectors, EachPatchLevelHasTheOrderOfItsRealBuild) {
  const Case program = readCase(sourcePath("tests/data/patch-levels/case.lua"));
  const auto recordings = readRecordings(sourcePath("tests/data/patch-levels/orders.expected"));
  EXPECT_EQ(recordings.size(), 25);
  for (const auto& [release, recorded] : recordings)
    EXPECT_TRUE(runCase(program, modelRules(release)).table.keys() == recorded.order) << release;
}

TEST(Table, CountsEachCostByItsDefinition) {
  // Sizes (A, M) go (1, 0), (1, 1), (1, 2), (2, 2), and each rehash reads the old array.
  const Costs costs =
      runCase(parseCase("t = {} t[1] = 1 t[-1] = 1 t[-2] = 1 t[2] = 1"), {}).table.costs();
  EXPECT_EQ(costs.rehashes, 4);
  EXPECT_EQ(costs.nodes, 0 + 1 + 2 + 2);
  EXPECT_EQ(costs.work, 1 + 2 + 4 + 6);
  EXPECT_EQ(costs.calls, 4 + 1 + 2);
}

TEST(Table, AReadProbesEachNodeOnTheWay) {
  Table table(modelRules("5.3"));
  for (std::int64_t key = 1; key <= 4; ++key) table.set(Value::integer(key << 20), kTrue);
  const std::uint64_t before = table.costs().probes;
  EXPECT_TRUE(table.get(Value::integer(5 << 20)).isNil());
  EXPECT_EQ(table.costs().probes - before, 4);
}

TEST(Table, RefusesNilAndNaNAsKeys) {
  Table table;
  EXPECT_THROW(table.set(Value::nil(), kTrue), InputError);
  EXPECT_THROW(table.set(Value::real(std::nan("")), kTrue), InputError);
  EXPECT_TRUE(table.get(Value::nil()).isNil());
}

TEST(Table, Lua55GivesHeadroomAfterAnEmptyHashPart) {
  const Case cutArray =
      parseCase("t = {} for i = 1, 64 do t[i] = 1 end for i = 1, 61 do t[i] = nil end t[1000] = 1");
  EXPECT_EQ(runCase(cutArray, modelRules("5.5")).table.sizes().hash, 8);
}

TEST(Table, ADebtKeepsTheArrayPartFromGrowingUntilItIsPaid) {
  Table table = runCase(parseCase("t = {} for i = 1, 256 do t[i] = 1 end t[9999] = 1"),
                        modelRules("amortized"))
                    .table;
  EXPECT_EQ(table.lastRehash().debt, 16);
  std::vector<std::uint32_t> debts;
  for (std::int64_t key = 257; table.sizes().array == 256; ++key)
    if (table.set(Value::integer(key), kTrue)) debts.push_back(table.lastRehash().debt);
  EXPECT_EQ(debts, (std::vector<std::uint32_t>{16 - 2, 16 - 2 - 3, 16 - 2 - 3 - 5, 0}));
  EXPECT_EQ(table.sizes(), (Sizes{512, 1}));
}

TEST(Table, AGrowingArrayPartSparesOnlyASmallHashPartTheHeadroom) {
  const Case object =
      parseCase("local n = tonumber((...)) or 1 t = {} for i = 1, n do t[-i] = 1 end t[1] = 1");
  EXPECT_EQ(runCase(object, modelRules("amortized"), {.n = 32}).table.sizes().hash, 32);
  EXPECT_EQ(runCase(object, modelRules("amortized"), {.n = 64}).table.sizes().hash, 128);
}

TEST(Table, UnlinkingCuresSplicesAndASeedCuresCollisions) {
  const auto isSlow = [](const char* name, const char* rule) {
    Rules rules = modelRules("5.5");
    applyRule(rules, rule);
    return runCase(corpusCase(name), rules, {.n = 1024}).table.costs().perOperation(Cost::Probes) >
           20;
  };
  for (const std::string name :
       {"found-spliced-chain", "found-modulus-collisions", "field-close-floats"}) {
    EXPECT_TRUE(isSlow(name.c_str(), "reuse=keep-link")) << name;
    EXPECT_EQ(isSlow(name.c_str(), "reuse=unlink"), name != "found-spliced-chain") << name;
    EXPECT_FALSE(isSlow(name.c_str(), "number-seed=7")) << name;
  }
}

} // namespace
} // namespace luaadv::tests
