#include "adversary/model/keys/key_file.hpp"
#include "core/case/numbers.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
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

TEST(KeyFiles, ARowWithAFieldTooManyIsRefusedWithItsLine) {
  const auto errorIn = [](const std::string& saved, const char* column = "id") {
    return errorOf([&] { parseKeyFile(saved, {.column = column}); });
  };
  const std::string others = "Ann,2097152\nBob,3145728\n";
  EXPECT_PRED2(contains, errorIn("name,id\nFlat 1, 22,1048576\n" + others),
               "line 2: 'Flat 1' starts a row of 3 fields, and the header has 2");
  EXPECT_PRED2(contains, errorIn("name,id\n" + others + "Flat 1, 22,\n" + others), "line 4");
  EXPECT_PRED2(contains, errorIn("name,id\n" + others + "Flat 1, 22,1048576\n"), "line 4");
  EXPECT_PRED2(contains, errorIn("name,id\na,1,10\nb,2,20\nc,3,30\n"), "line 2");
  EXPECT_PRED2(contains, errorIn(others + "Flat 1, 22,1048576\n" + others, "2"), "line 3");
  EXPECT_EQ(errorIn("name,id\n\"Flat 1, 22\",1048576\n" + others), "no error");
  EXPECT_EQ(errorIn("name,id\nAnn,1,\nBob,2,\n"), "no error");
}

std::vector<std::string> keyTexts(const std::string& saved, const KeyFileOptions& options = {}) {
  const KeyFile file = parseKeyFile(saved, options);
  std::vector<std::string> texts;
  texts.reserve(file.keys.size());
  for (const Value key : file.keys)
    texts.push_back(key.kind == Kind::String ? "'" + std::string(file.strings.text(key)) + "'"
                                             : numberText(key, false));
  return texts;
}
using Texts = std::vector<std::string>;

TEST(KeyFiles, TitlesAndNotesAboveTheHeaderChangeNothing) {
  for (const std::string above :
       {"Report\n", "Report,\n,\n", "Sales report\nExported 2026-01-05, by the shop\n\n", "2026\n",
        "# a note\n"}) {
    for (const char* column : {"1", "id"})
      EXPECT_EQ(keyTexts(above + "id,name\n7,x\n8,x\n9,x\n10,x\n", {.column = column}),
                (Texts{"7", "8", "9", "10"}))
          << above;
    for (const char* column : {"2", "name"})
      EXPECT_EQ(keyTexts(above + "id,name\na,w\nb,x\nc,y\nd,z\n", {.column = column}),
                (Texts{"'w'", "'x'", "'y'", "'z'"}))
          << above;
    EXPECT_PRED2(contains,
                 errorOf([&] { parseKeyFile(above + "id,name\n7,x\n8,x\n9,x\n10,x\n", {}); }),
                 "--column");
  }
  EXPECT_EQ(keyTexts("Report\nAll of 2026\naccount\n7\n8\n9\n"), (Texts{"7", "8", "9"}));
  EXPECT_EQ(keyTexts("Report\n\nkey\nab\ncd\nef\n"), (Texts{"'ab'", "'cd'", "'ef'"}));
}

TEST(KeyFiles, WhatSurroundsATableIsLeftOut) {
  for (const char* saved : {"id,score\n7,1\n8,2\nTotal,3\n", "```csv\nid,score\n7,1\n8,2\n```\n",
                            "Account,Result\nid,score\n7,1\n8,2\n"})
    EXPECT_EQ(keyTexts(saved, {.column = "1"}), (Texts{"7", "8"})) << saved;
  EXPECT_EQ(keyTexts("id,score\n7,1\n8,2\nTotal,3\n"), (Texts{"7", "8"}));
  EXPECT_EQ(keyTexts("id,score\n7,n/a\n8,2\n9,3\n"), (Texts{"7", "8", "9"}));
  EXPECT_EQ(keyTexts("count\nmean\ntotal\n").size(), 3);
  EXPECT_PRED2(contains, errorOf([] { parseKeyFile("", {.column = "1"}); }), "no keys");
}

TEST(KeyFiles, TheKeysOfOneColumnMayHoldCommas) {
  const Texts names = {"'Ash, Jo'", "'Birch, Al'", "'Cole, Di'"};
  const std::string lines = "Ash, Jo\nBirch, Al\nCole, Di\n";
  EXPECT_EQ(keyTexts(lines), names);
  EXPECT_EQ(keyTexts("name\n" + lines), names);
  EXPECT_EQ(keyTexts("name\n" + lines, {.column = "1"}), names);
  EXPECT_EQ(keyTexts("owner\n" + lines, {.column = "owner"}), names);
  EXPECT_EQ(keyTexts("/a?p=1,2\n/b?p=3,4,5\n/c\n").size(), 3);
  EXPECT_EQ(keyTexts("1,2\n3,4\n", {.type = KeyType::String}), (Texts{"'1,2'", "'3,4'"}));
}

TEST(KeyFiles, ThirtyRowsOfTitlesMayOutnumberTheKeys) {
  for (const std::string title :
       {"Some note here\n", "Some note,\n", "# exported, in May, by hand\n"})
    for (std::string above = title; above.size() <= 30 * title.size(); above += title) {
      EXPECT_EQ(keyTexts(above + "id,name\n10,n1\n20,n2\n", {.column = "id"}), (Texts{"10", "20"}))
          << above;
      EXPECT_EQ(keyTexts(above + "id,x\n10,n1\n20,n2\n"), (Texts{"10", "20"})) << above;
      EXPECT_EQ(keyTexts(above + "id\n10\n20\n"), (Texts{"10", "20"})) << above;
    }
}

TEST(KeyFiles, AnOpenQuoteIsBlamedOnItsLineWhateverTheSeparator) {
  for (const char* saved :
       {"id,x\n10,\"a\n20,b\n30,c\n", "id;x\n10;\"a\n20;b\n", "x\tid\n\"a\t10\nb\t20\n"})
    for (const KeyFileOptions& options : {KeyFileOptions{}, {.column = "id"}})
      EXPECT_PRED2(contains, errorOf([&] { parseKeyFile(saved, options); }),
                   "line 2: a quote is never closed");
  EXPECT_EQ(keyTexts("he said,\"no\nshe said,yes\n").size(), 2);
}

TEST(KeyFiles, MarksBetweenDigitsAreReadOnlyWhereTheyAreSure) {
  EXPECT_PRED2(contains, errorOf([] { parseKeyFile("512\n65.536\n70000\n", {}); }),
               "line 2: '65.536' is ambiguous");
  EXPECT_EQ(keyTexts("512\n65.536\n", {.type = KeyType::Number}), (Texts{"512", "65.536"}));
  EXPECT_EQ(keyTexts("0.5\n65.536\n"), (Texts{"0.5", "65.536"}));
  for (const char* saved :
       {"65.536\n1.048.576\n", "\"65,536\"\n\"1,048,576\"\n", "65 536\n1 048 576\n"})
    EXPECT_EQ(keyTexts(saved), (Texts{"65536", "1048576"})) << saved;
}

TEST(KeyFiles, BlanksAreNotTakenForSeparatorsOrForText) {
  EXPECT_PRED2(contains, errorOf([] { parseKeyFile("1 a\n2 b\n", {.column = "1"}); }),
               "line 1: '1 a' is ambiguous");
  EXPECT_EQ(keyTexts("1 a\n2 b\n", {.column = "1", .type = KeyType::String}),
            (Texts{"'1 a'", "'2 b'"}));
}

TEST(KeyFiles, AFlagSettlesWhetherThereIsAHeader) {
  EXPECT_EQ(keyTexts("owner\nann\n", {.header = HasHeader::Yes}), Texts{"'ann'"});
  EXPECT_EQ(keyTexts("2026\n7\n", {.header = HasHeader::Yes}), Texts{"7"});
  EXPECT_EQ(keyTexts("name\nage\n", {.header = HasHeader::No}), (Texts{"'name'", "'age'"}));
}

} // namespace
} // namespace luaadv::tests
