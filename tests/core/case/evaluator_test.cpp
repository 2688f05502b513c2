#include "core/case/evaluator.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

Costs costsOfText(const std::string& text) { return runCase(parseCase(text), {}).table.costs(); }

TEST(Cases, ExpressionsMeanWhatTheyMeanInLua) {
  const Sandbox sandbox;
  for (const std::string expression : {"7 // 2",
                                       "-7 // 2",
                                       "7.5 // -2",
                                       "-7 % 3",
                                       "7 % -3",
                                       "-5.5 % 2",
                                       "1 / 3",
                                       "6 / 2",
                                       "2 ^ 3 ^ 2",
                                       "-2 ^ 2",
                                       "1 << 63",
                                       "1 << 64",
                                       "-1 >> 1",
                                       "8 << -2",
                                       "5 & 3 | 8",
                                       "2.0 | 1",
                                       "1 + 2 * 3 - 4",
                                       "9223372036854775807 + 1",
                                       "9223372036854775808",
                                       "0xff",
                                       "0x1p4",
                                       "0xffffffffffffffff",
                                       "1e3",
                                       ".5",
                                       "'10' + 1",
                                       "1 .. 2",
                                       "1e15 .. ''",
                                       "1e100 .. 'x'",
                                       R"("\65\x42\u{43}\z   D")",
                                       "[==[a]]b]==]",
                                       "(-9223372036854775807 - 1) // -1",
                                       "1 // 0.0",
                                       "- - 3"}) {
    const luaadv::Run run = runCase(parseCase("t = {} t[1] = '' .. (" + expression + ")"), {});
    EXPECT_EQ(run.strings.text(run.table.peek(Value::integer(1))),
              sandbox.run({"lua5.4", "-e", "io.write('' .. (" + expression + "))"}).out)
        << expression;
  }
}

TEST(Cases, LoopsTurnAsOftenAsInLua) {
  const std::vector<std::pair<std::string, std::uint64_t>> loops = {
      {"1, 10", 10}, {"10, 1", 0},       {"10, 1, -3", 4},
      {"1, 2.5", 2}, {"0.5, 2, 0.5", 4}, {"9223372036854775806, 9223372036854775807", 2},
      {"1, -1/0", 0}};
  for (const auto& [head, turns] : loops)
    EXPECT_EQ(costsOfText("t = {} for i = " + head + " do t[i] = 1 end").ops, turns) << head;
}

TEST(Cases, LocalsShadowAndReadsCount) {
  const luaadv::Run run = runCase(parseCase("local x = 1 tab = {} for x = 5, 5 do local x = x + 1 "
                                            "tab[x] = 2 end tab.name = tab[6] + x"),
                                  {});
  EXPECT_EQ(run.table.costs().ops, 3);
  EXPECT_EQ(run.table.liveKeys(), 2);
  EXPECT_TRUE(run.table.peek(Value::integer(6)) == Value::integer(2));
}

TEST(Cases, AnErrorHasItsPlaceAndCause) {
  const std::vector<std::array<std::string, 3>> bad = {
      {"t[nil] = 1", "2:1", "index is nil"},
      {"t[0/0] = 1", "2:1", "index is NaN"},
      {"for i = 1, 9, 0 do end", "2:1", "step is zero"},
      {"  while true do end", "2:3", "found 'while'"},
      {"print(1)", "2:1", "a call of 'print'"},
      {"t[1] = 1 // 0", "2:10", "n//0"},
      {"t[x + 1] = 1", "2:5", "a nil value"},
      {"t[1] = 'open", "2:8", "string"},
      {"u = {}", "2:5", "a second table"},
      {"for i = 1, 1 << 60 do t[i] = 1 end", "2:1", "steps"},
      {"for i = 1, 1e5 do for j = 1, 1e5 do t[1] = 1 end end", "2:19", "steps"},
      {"for i = 1, 6e7 do t[i % 5 .. 'k'] = 1 end", "2:1", "steps"},
      {"s = 'x' for i = 1, 99 do s = s .. s end", "2:32", "string length"},
      {"x = " + std::string(5000, '('), "2:205", "nesting"}};
  for (const auto& [line, place, cause] : bad) {
    const std::string message = errorOf([text = "t = {}\n" + line] { costsOfText(text); });
    EXPECT_TRUE(message.starts_with("case:" + place + ":")) << message;
    EXPECT_PRED2(contains, message, cause);
  }
}

TEST(Cases, TheMemoryLimitIsAnError) {
  EXPECT_PRED2(contains, errorOf([] {
                 runCase(parseCase("t = {} for i = 1, 1e6 do t[-i] = 1 end"), {},
                         {.maxTableBytes = 1 << 20});
               }),
               "memory limit");
}

TEST(Cases, StringsJustPastTheirLimitAreRefused) {
  const Case hoard = parseCase(
      "s = ('x'):rep(1000000) t = {} for i = 1, tonumber((...)) or 1 do t[i] = s .. i end");
  EXPECT_PRED2(contains, errorOf([&] { runCase(hoard, {}, {.n = 540}); }), "limit of 512 MiB");
}

TEST(Cases, StringsThatLeftTheTableAreForgotten) {
  const luaadv::Run run = runCase(parseCase("t = {} t.kept = 'v' for i = 1, 300000 do t['k' .. i] "
                                            "= 1; t['k' .. i] = nil end t[1] = t.kept"),
                                  {});
  EXPECT_LT(run.strings.bytes(), 4 << 20);
  EXPECT_EQ(run.strings.text(run.table.peek(Value::integer(1))), "v");
}

} // namespace
} // namespace luaadv::tests
