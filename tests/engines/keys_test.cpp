#include "adversary/model/replay/replay.hpp"
#include "properties/sequences.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv {
namespace {

TEST(KeyFiles, HowAFileWasSavedChangesNothing) {
  const std::vector<Value> ids = {Value::integer(9'007'199'254'740'993), Value::integer(-5),
                                  Value::integer(INT64_MAX)};
  const std::string clean = "9007199254740993\n-5\n9223372036854775807\n";
  for (const std::string& saved :
       {clean, "account\n" + clean, "\xEF\xBB\xBF" + clean,
        "\xFF\xFE" + utf16("id\r\n" + clean, std::endian::little),
        std::string("\"9007199254740993\"\r\n\r\n -5 \r\n\"9223372036854775807\"")})
    EXPECT_TRUE(parseKeyFile(saved, {}).keys == ids) << saved;
  for (const char* saved :
       {"name,id\n\"a,\"\"b\"\"\nc\",9007199254740993\nd,-5\ne,9223372036854775807\n",
        "sep=;\nname;ID\na;9007199254740993\n;-5\nx;\nb;9223372036854775807",
        "name\tid\na\t9007199254740993\nb\t-5\nc\t9223372036854775807\n"})
    for (const char* column : {"id", "2"})
      EXPECT_TRUE(parseKeyFile(saved, {.column = column}).keys == ids) << saved;
}

TEST(KeyFiles, WordsAreStringKeys) {
  const KeyFile file = parseKeyFile("user_id\nalice\n\"b, ob\"\n", {});
  ASSERT_EQ(file.keys.size(), 2);
  EXPECT_EQ(file.strings.text(file.keys[1]), "b, ob");
}

TEST(KeyFiles, WhatIsAmbiguousIsRefusedWithItsCause) {
  const std::vector<std::pair<std::string, std::string>> bad = {
      {"17\n1.2E+17\n", "line 2: '1.2E+17' looks like an id that a spreadsheet rounded"},
      {"1\n18446744073709551615\n", "64-bit"},
      {"007\n008\n", "leading zero"},
      {"1\n2\nn/a\n4\n", "line 3"},
      {"a,b\n1,2\n", "--column"},
      {"\n\n", "no keys"},
      {"\"open\n1\n", "quote"}};
  for (const auto& [text, cause] : bad)
    EXPECT_PRED2(contains, errorOf([saved = text] { parseKeyFile(saved, {}); }), cause);
  EXPECT_PRED2(contains, errorOf([] { parseKeyFile("a,b\n1,2\n", {.column = "c"}); }), "'a', 'b'");
}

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
} // namespace luaadv
