// A case means on a model what it means on that version of Lua, or is refused.
#include "adversary/real/interpreter/driver.hpp"
#include "adversary/real/interpreter/identify.hpp"
#include "adversary/support/format.hpp"
#include "core/case/evaluator.hpp"
#include "core/case/writer.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

std::string bytesAsNumbers(std::string_view text) {
  std::string numbers = "s";
  for (const char byte : text) numbers += std::to_string(static_cast<unsigned char>(byte)) + "_";
  return numbers;
}

std::string allDigits(double number) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "%.17g", number);
  return text.data();
}

/// A build may round the last digit of a float its own way.
std::string withOurDigits(const std::string& report) {
  std::vector<std::string> words = splitText(report, ' ');
  for (std::string& word : words)
    if (word.find('.') != word.npos) word = allDigits(std::strtod(word.c_str(), nullptr));
  std::sort(words.begin() + 1, words.end());
  return words.size() == 1 ? report : joined(words, " ");
}

/// The table's keys, sorted, as `kPrintKeys` writes them. Nothing if the case is refused.
std::optional<std::string> keysOnModel(const std::string& source, const Rules& rules) try {
  const Run run = runCase(parseCase(source), rules, {.maxSteps = 2000});
  std::vector<std::string> keys;
  for (const Value key : run.table.keys()) {
    if (key.kind == Kind::String)
      keys.push_back(bytesAsNumbers(run.strings.text(key)));
    else if (key.kind == Kind::Boolean)
      keys.emplace_back(key.bits != 0 ? "true" : "false");
    else
      keys.push_back(key.kind == Kind::Integer && !rules.onlyDoubles()
                         ? std::to_string(key.asInteger())
                         : allDigits(key.asDouble()));
  }
  std::ranges::sort(keys);
  return "keys " + joined(keys, " ");
} catch (const InputError&) {
  return std::nullopt;
}

constexpr const char* kPrintKeys = R"lua(
  for _, source in ipairs(sources) do
    local chunk = compile(source)
    if chunk and pcall(chunk) then
      local keys = {}
      for each in pairs(t) do
        local key = each
        if type(key) == "string" then
          key = "s" .. key:gsub(".", function(byte) return byte:byte() .. "_" end)
        elseif type(key) == "number" then
          local whole = key == 0 or math.type and math.type(key) == "integer"
          key = (whole and "%d" or "%.17g"):format(key)
        end
        keys[#keys + 1] = tostring(key)
      end
      report("keys " .. table.concat(keys, " "))
    else
      report("error")
    end
  end)lua";

class CaseGenerator {
public:
  CaseGenerator(std::uint64_t seed, bool hasIntegers) : random_(seed), hasIntegers_(hasIntegers) {}

  std::string next() {
    std::string source = "t = {}\nlocal x = " + expression(0, "7") + "\n";
    if (random_.chance(0.7)) return source + "t[" + expression(3, "x") + "] = true\n";
    source += "for i = " + expression(1, "x") + ", " + expression(1, "x");
    if (random_.chance(0.6)) source += ", " + expression(0, "x");
    source += random_.chance(0.1) ? " do i = i + 1; " : " do ";
    return source + "t[" + expression(1, "i") + "] = " + (random_.chance(0.05) ? "print" : "i") +
           " end\n";
  }

private:
  std::string expression(int depth, const std::string& variable) {
    static const std::vector<std::string> numbers = splitText(
        R"(0|1|2|3|10|-1|-0|0.0|-0.0|0.1|0.7|0.5|2.5|1e15|1e100|1e308|5e-324|1e-200|(1/0)|(-1/0)|)"
        R"(1103515245|2147483647|12345|9007199254740993|9223372036854775807|9223372036854775808|)"
        R"(9223372036854775806|123456789012345|1000000000000.25|0xff|0xFFFFFFFFFFFFFFFF|0x10000000000000001|0x1p4|)"
        R"(2^50|2^53|2^63|"10"|"0x10"|" 5 "|"1e2"|"-0"|"0xFFFFFFFFFFFFFFFF"|"9007199254740993")",
        '|');
    static const std::vector<std::string> others = splitText(
        R"((0/0)|"k"|""|"inf"|"\x41"|"\65"|"a\z b"|"\u{48}"|"\u{D800}"|"\u{110000}"|[[a]]|("ab"):rep(3)|true|nil|unset|math)",
        '|');
    static const std::vector<std::string> everywhere = {"+", "-", "*",  "/", "%",
                                                        "%", "^", "..", ".."};
    static const std::vector<std::string> onIntegers = {"//", "<<", ">>", "&", "|"};
    if (depth == 0 || random_.chance(0.25))
      return random_.chance(0.25) ? variable
                                  : random_.pick(random_.chance(0.08) ? others : numbers);
    const std::string left = expression(depth - 1, variable);
    if (random_.chance(0.1)) return "- " + left;
    const std::string op =
        random_.pick(hasIntegers_ && random_.chance(0.25) ? onIntegers : everywhere);
    const std::string whole = left + " " + op + " " + expression(depth - 1, variable);
    return random_.chance(0.7) ? "(" + whole + ")" : whole;
  }

  Random random_;
  bool hasIntegers_;
};

class Evaluator : public testing::TestWithParam<std::string> {};

TEST_P(Evaluator, GivesTheKeysThatTheInterpreterGivesOrRefuses) {
  const Interpreter lua(GetParam(), {.seconds = 600});
  const auto rules = Identification::of(lua, Misfit::Accept).rules();
  if (!rules) GTEST_SKIP() << "no rules fit it";
  const std::uint64_t wanted = 20 * setting("LUA_ADVERSARY_SEQUENCES", 500);
  CaseGenerator generator(testSeed(), !rules->onlyDoubles());
  std::vector<std::pair<std::string, std::string>> accepted;
  std::string script = "local sources = {}\n";
  for (std::uint64_t made = 0; made < wanted; ++made) {
    const std::string source = generator.next();
    const auto keys = keysOnModel(source, *rules);
    if (!keys) continue;
    accepted.emplace_back(source, *keys);
    // Each in a function of its own, since LuaJIT limits the constants of one.
    script += std::string(accepted.size() % 1000 == 1
                              ? (accepted.size() > 1 ? "end)(); (function()\n" : ";(function()\n")
                              : "") +
              "sources[#sources + 1] = " + luaString(source) + "\n";
  }
  ASSERT_GT(accepted.size(), wanted / 4) << "too many were refused for this to show much";
  const std::vector<std::string> real = reportsIn(
      lua.run(driverScript("(function()\n" + script + "end)()\n" + kPrintKeys + " end)()"), 600)
          .output);
  ASSERT_EQ(real.size(), accepted.size());
  int shown = 0;
  for (std::size_t at = 0; at < real.size() && shown < 10; ++at) {
    const std::string keys = withOurDigits(real[at]);
    EXPECT_EQ(accepted[at].second, keys) << accepted[at].first;
    shown += accepted[at].second != keys ? 1 : 0;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Evaluator, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

std::string keysOn(const char* model, const std::string& statements) {
  return keysOnModel("local t = {}\n" + statements, modelRules(model)).value_or("refused");
}

TEST(Languages, EachVersionHasItsOwnValue) {
  const std::string generator = "t[(2147483646 * 1103515245 + 12345) % 2147483647] = true";
  EXPECT_EQ(keysOn("5.4", generator), "keys 1043980747");
  EXPECT_EQ(keysOn("5.1", "t[1e18 % 7] = true"), "keys 0");
  EXPECT_EQ(keysOn("5.4", "t[1e18 % 7] = true"), "keys 1");
  EXPECT_EQ(keysOn("5.5", "t['' .. 2^50 + 1] = true"),
            "keys " + bytesAsNumbers("1125899906842625.0"));
  EXPECT_EQ(keysOn("5.3", "for x = 0.1, 0.5, 0.7 do t[x] = true end"), "keys 0.099999999999999978");
  EXPECT_EQ(keysOn("luajit", "for x = 0.1, 0.5, 0.7 do t[x] = true end"),
            "keys 0.10000000000000001");
  EXPECT_EQ(keysOn("5.2", "t[0xFFFFFFFFFFFFFFFF] = true"), "keys 1.8446744073709552e+19");
  EXPECT_EQ(keysOn("5.3", "t[0xFFFFFFFFFFFFFFFF] = true"), "keys -1");
  EXPECT_EQ(keysOn("5.3", "t['' .. '10' + 1] = true"), "keys " + bytesAsNumbers("11.0"));
  EXPECT_EQ(keysOn("5.4", "t['' .. '10' + 1] = true"), "keys " + bytesAsNumbers("11"));
}

TEST(Languages, WhatAVersionReadsOtherwiseIsRefusedThere) {
  EXPECT_EQ(keysOn("5.1", R"(t["\x41"] = true)"), "refused");
  EXPECT_EQ(keysOn("5.2", R"(t["\x41"] = true)"), "keys " + bytesAsNumbers("A"));
  EXPECT_EQ(keysOn("5.5", "for i = 1, 1 do i = 5; t[i] = true end"), "refused");
  EXPECT_EQ(keysOn("5.4", "for i = 1, 1 do i = 5; t[i] = true end"), "keys 5");
  EXPECT_EQ(keysOn("5.4", "t[1] = print"), "refused");
  EXPECT_EQ(keysOn("5.4", "for i = 1, 0 do print = 1 end t[1] = print"), "refused");
  EXPECT_EQ(keysOn("5.4", "next = 3; t[next] = true"), "keys 3");
}

} // namespace
} // namespace luaadv::tests
