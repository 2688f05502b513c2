// How results look on a terminal and on a page.
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

constexpr const char* kSideBySide = "lua-adversary replay field-full-cache --n 64 --model all";

TEST(Terminal, TextFitsItsWidthAndKeepsEveryVerdict) {
  const Sandbox sandbox;
  for (const unsigned columns : {40U, 60U, 80U, 120U}) {
    const std::string out =
        sandbox.runOnTerminal(std::string("NO_COLOR=1 ") + kSideBySide + " 2>/dev/null", columns)
            .out;
    EXPECT_LE(widestLine(out), columns) << out;
    EXPECT_TRUE(out.starts_with("Slow on 5.1")) << out;
    EXPECT_PRED2(contains, out, "\n  hardened   fine");
    EXPECT_EQ(contains(out, "No room for"), columns < 80) << out;
  }
}

TEST(Terminal, HelpFitsToo) {
  const Sandbox sandbox;
  for (const std::string subject :
       {"", "hunt", "replay", "check", "search", "rules", "models", "costs"})
    for (const unsigned columns : {50U, 80U}) {
      const Ended ended =
          sandbox.runShell("COLUMNS=" + std::to_string(columns) + " lua-adversary help " + subject);
      EXPECT_EQ(ended.status, 0);
      EXPECT_LE(widestLine(ended.out), columns) << ended.out;
      EXPECT_EQ(contains(ended.out, "headroom-when"), subject == "rules");
    }
}

TEST(Terminal, TheAnswerHasColourOnlyWhereItIsWanted) {
  const Sandbox sandbox;
  const auto shown = [&](const std::string& before, const std::string& after = {}) {
    return sandbox.runOnTerminal(before + kSideBySide + " 2>/dev/null" + after, 80).out;
  };
  EXPECT_TRUE(shown("").starts_with("\33[1m\33[31mSlow on"));
  EXPECT_PRED2(contains, shown("NO_COLOR= "), "\33[31m");
  for (const std::string& plain :
       {shown("NO_COLOR=1 "), shown("TERM=dumb "), shown("", " | cat"), shown("", " --json")})
    EXPECT_TRUE(contains(plain, "luajit") && !contains(plain, "\33")) << plain;
}

TEST(Pages, StartWithTheVerdictThenTheVersionAndTheCommand) {
  const Sandbox sandbox;
  sandbox.runTool({"replay", "field-full-cache", "--n", "64", "--html", "my page.html"});
  const std::string page = sandbox.read("my page.html");
  EXPECT_PRED2(contains, page, "<body>\n<h1 class=\"bad\">Slow on Lua 5.4");
  EXPECT_PRED2(contains, page, splitText(sandbox.runTool({"--version"}).out, '\n')[0]);
  EXPECT_PRED2(contains, page,
               escapedMarkup("lua-adversary replay field-full-cache --n 64 --html 'my page.html'"));
}

TEST(Pages, TheSweepShadesEachDangerousRange) {
  const Sandbox sandbox;
  const Json sweep = sandbox
                         .runTool({"replay", "field-full-cache", "--sweep", "100:300", "--json",
                                   "--html", "page.html"})
                         .json();
  EXPECT_EQ(sweep["dangerous"].items().size(), 2);
  EXPECT_EQ(occurrences(sandbox.read("page.html"), "<rect class=\"band\""),
            3); // One is the legend.
}

} // namespace
} // namespace luaadv::tests
