#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Check, TakesAnyProgramThatReadsItsSize) {
  const Sandbox sandbox;
  sandbox.write("cases/queue.lua", R"lua(
    local function fill(n) local q = {} while #q < n do q[#q + 1] = {} end return q end
    local q = fill(tonumber(...))
    while q[1] do table.remove(q, 1) end)lua");
  sandbox.write("cases/chatty.lua", R"lua(
    local sum = 0
    for i = 1, tonumber(arg[1]) do sum = sum + #tostring(i) end
    io.write("time ", sum)
    os.exit(0))lua");
  const Ended ended = sandbox.runTool(checkOf("lua5.4", "cases"));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  const Json report = ended.json();
  EXPECT_EQ(caseNamed(report, "queue")["growth"].string(), "n^2");
  EXPECT_EQ(caseNamed(report, "chatty")["growth"].string(), "n");
}

TEST(Check, DoesNotTimeAProgramOnWhatAnEarlierRunKept) {
  const Sandbox sandbox;
  for (const std::string kept : {"done", "string.done", "package.loaded.done"}) {
    sandbox.write("once.lua", "if " + kept + " then error('run twice') end\n" + kept +
                                  " = true\nfor i = 1, tonumber((...)) do end\n");
    EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "once.lua")).status, 0) << kept;
  }
}

TEST(Check, ASlowProgramEndsItsLadderAndIsNotHung) {
  const Sandbox sandbox;
  sandbox.write("slow.lua", "local till = os.clock() + ... / 1000 while os.clock() < till do end");
  const Ended ended = sandbox.runTool(checkOf("lua5.4", "slow.lua", {"--timeout", "0.8"}));
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_PRED2(contains, caseNamed(ended.json(), "slow")["cut_short"].string(), "--timeout");
}

TEST(Check, WaitingForACoreDoesNotCountAgainstTheTimeOut) {
  const Sandbox sandbox;
  sandbox.write("work.lua", "local till = os.clock() + 0.3 while os.clock() < till do end");
  // Seven busy processes share its core, so it waits more than twice its time-out.
  const Ended ended = sandbox.runShell(R"sh(
    core=$(taskset -cp $$ | sed 's/.*[ ,-]//')
    busy=
    for each in 1 2 3 4 5 6 7; do
      taskset -c "$core" lua5.4 -e 'while os.clock() < 20 do end' & busy="$busy $!"
    done
    lua-adversary check --lua "taskset -c $core lua5.4" --no-corpus work.lua --timeout 1
    status=$?
    kill $busy
    exit $status)sh");
  EXPECT_EQ(ended.status, 0) << ended.out << ended.err;
}

TEST(Check, TellsTheGrowthOfTheOperationsAndGivesNoneForATimeThatIgnoresN) {
  const Sandbox sandbox;
  sandbox.write("cases/square.lua",
                "n = tonumber((...)) or 1 t = {} for i = 1, n do for j = 1, n do t[j] = i end end");
  sandbox.write("cases/flat.lua",
                "local n = ... local sum = 0 while sum < 1e6 do sum = sum + 1 end");
  const Json report = sandbox.runTool(checkOf("lua5.4", "cases")).json();
  EXPECT_EQ(caseNamed(report, "square")["growth"].string(), "n");
  EXPECT_EQ(caseNamed(report, "square")["ops_growth"].string(), "n^2");
  EXPECT_EQ(caseNamed(report, "flat")["growth"].string(), "unclear");
}

TEST(Check, PackedIdsRegressFrom54To53AndImproveTheOtherWay) {
  const Sandbox sandbox;
  const std::string ids = corpusFile("field-packed-ids");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", ids, {"--save", "base.json"})).status, 0);
  const Ended worse = sandbox.runTool(checkOf(
      "lua5.3", ids, {"--baseline", "base.json", "--junit", "report.xml", "--tolerance", "1"}));
  EXPECT_EQ(worse.status, 1);
  EXPECT_TRUE(caseNamed(worse.json(), "field-packed-ids")["regressed"].truth());
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "<failure message=\"growth n to n^");
  const Ended better = sandbox.runTool(checkOf("lua5.4", ids, {"--baseline", "lua5.3"}));
  EXPECT_EQ(better.status, 0);
  EXPECT_FALSE(caseNamed(better.json(), "field-packed-ids")["improvements"].items().empty());
}

TEST(Answers, CheckWithoutABaselineCountsTheSlowCases) {
  const std::string out = unwrapped(
      Sandbox()
          .runShell("lua-adversary check --lua lua5.4 --timeout 60 --no-corpus paper-example-1")
          .out);
  EXPECT_TRUE(out.starts_with("Every case ran, and 1 of 1 case grew faster than n log n.")) << out;
}

TEST(Pages, CheckShowsBeforeBesideAfterAndPlotsWhatMatters) {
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
