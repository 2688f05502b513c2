// How results look on a terminal and on a page.
#include "adversary/support/format.hpp"
#include "core/models.hpp"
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

TEST(Answers, NothingIsClearedThatWasNotLookedAt) {
  const Sandbox sandbox;
  sandbox.write("empty.lua", "local t = {}");
  sandbox.write("idle.lua", "local n = tonumber((...)) or 8 local t = {}");
  sandbox.write("other.lua", "local t = {} t[1] = 1");
  sandbox.runShell("lua-adversary check --lua lua5.4 --no-corpus other.lua --save base.json");
  for (const char* arguments :
       {"replay empty.lua", "replay idle.lua --sweep 10:100",
        "replay idle.lua --sweep 10:100 --model all", "replay everyday-append --n 2e7 --time 0.001",
        "replay everyday-append --sweep 1e6:1e7 --time 0.001",
        "check --lua lua5.4 --no-corpus everyday-append --baseline base.json"}) {
    const std::string out = sandbox.runShell(std::string("lua-adversary ") + arguments).out;
    EXPECT_TRUE(out.starts_with("No verdict")) << out;
    EXPECT_FALSE(contains(out, "fine") || contains(out, " ok ")) << out;
  }
  EXPECT_PRED2(
      contains,
      unwrapped(
          sandbox.runShell("lua-adversary replay field-packed-ids --model 5.3 --growth --n 16")
              .out),
      "is linear (n) on Lua 5.3. But that of probes");
}

TEST(Answers, VerifyCountsOnlyTheTrialsThatEveryModelHad) {
  // Wherever the signal lands, which is nearly always in the middle of a round.
  const Json report =
      Sandbox()
          .runShell("timeout -s INT 1.5 lua-adversary verify --model all --trials 1e9 --json")
          .json();
  constexpr std::uint64_t kTrialsPerRound = 100;
  for (const Json& property : report["properties"].items()) {
    EXPECT_EQ(property["trials"].count() % (kTrialsPerRound * models().size()), 0);
    EXPECT_EQ(property["passed"].truth(), property["trials"].count() > 0);
  }
  EXPECT_FALSE(report["passed"].truth());
}

TEST(SlowAnswers, CheckWithoutABaselineCountsTheSlowCases) {
  const std::string out = unwrapped(
      Sandbox()
          .runShell("lua-adversary check --lua lua5.4 --timeout 60 --no-corpus paper-example-1")
          .out);
  EXPECT_TRUE(out.starts_with("Every case ran, and 1 of 1 case grew faster than n log n.")) << out;
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != text.npos; ++at) ++count;
  return count;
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

TEST(SlowPages, CheckShowsBeforeBesideAfterAndPlotsWhatMatters) {
  const Sandbox sandbox;
  const Ended ended = sandbox.runShell(
      "lua-adversary check --lua lua5.3 --baseline lua5.4 --tolerance 1 --timeout 60 "
      "--no-corpus everyday-append found-nil-on-absent-keys --html page.html");
  EXPECT_TRUE(ended.out.starts_with("1 of 2 cases regressed.\n")) << ended.out;
  EXPECT_LE(widestLine(ended.out), 80);
  const std::string page = sandbox.read("page.html");
  EXPECT_PRED2(contains, page, "<td class=\"number bad\" data-title=\"rehashes\">12 <span>→ 2,058");
  EXPECT_EQ(occurrences(page, "<tr class=\"failing\">"), 1);
  EXPECT_EQ(occurrences(page, "<svg"), 1);
  EXPECT_EQ(occurrences(page, ">baseline</text>"), 1);
}

} // namespace
} // namespace luaadv::tests
