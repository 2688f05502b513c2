// What `check` takes as a case, and what it claims to have compared.
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

constexpr const char* kFill = "local t = {} for i = 1, 1000 do t[i] = true end\n";

TEST(SlowCheck, TakesAnyProgramThatReadsItsSize) {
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

TEST(SlowCheck, DoesNotTimeAProgramOnWhatAnEarlierRunKept) {
  const Sandbox sandbox;
  for (const std::string kept : {"done", "string.done", "package.loaded.done"}) {
    sandbox.write("once.lua", "if " + kept + " then error('run twice') end\n" + kept +
                                  " = true\nfor i = 1, tonumber((...)) do end\n");
    EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "once.lua")).status, 0) << kept;
  }
}

TEST(Check, RefusesWhatIsNotLuaAndFailsAProgramThatDoes) {
  const Sandbox sandbox;
  sandbox.write("typo.lua", "local t = {}\nwhile do end\n");
  const Ended refused = sandbox.runTool(checkOf("lua5.4", "typo.lua"));
  EXPECT_EQ(refused.status, 2);
  EXPECT_PRED2(contains, refused.err, "typo.lua:2");
  sandbox.write("quits.lua", "os.exit(3)");
  const Json report = sandbox.runTool(checkOf("lua5.4", "quits.lua")).json();
  EXPECT_PRED2(contains, caseNamed(report, "quits")["failure"].string(), "status 3");
}

TEST(SlowCheck, ASlowProgramEndsItsLadderAndIsNotHung) {
  const Sandbox sandbox;
  sandbox.write("slow.lua", "local till = os.clock() + ... / 1000 while os.clock() < till do end");
  const Ended ended = sandbox.runTool(checkOf("lua5.4", "slow.lua", {"--timeout", "0.8"}));
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_PRED2(contains, caseNamed(ended.json(), "slow")["cut_short"].string(), "--timeout");
}

TEST(SlowCheck, WaitingForACoreDoesNotCountAgainstTheTimeOut) {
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

TEST(Check, AnEditedCaseIsSkippedAndNothingComparedIsAnError) {
  const Sandbox sandbox;
  sandbox.write("cases/edited.lua", kFill);
  sandbox.write("cases/same.lua", kFill);
  ASSERT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 0);
  sandbox.write("cases/edited.lua", std::string(kFill) + "t[0] = true\n");
  const Words against = {"--baseline", "base.json", "--junit", "report.xml"};

  const Ended some = sandbox.runTool(checkOf("lua5.4", "cases", against));
  EXPECT_EQ(some.status, 0);
  EXPECT_TRUE(caseNamed(some.json(), "edited")["skipped"].truth());
  EXPECT_FALSE(caseNamed(some.json(), "same")["skipped"].truth());
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "name=\"edited\"><skipped message=");

  const Ended none = sandbox.runTool(checkOf("lua5.4", "cases/edited.lua", against));
  EXPECT_EQ(none.status, 2);
  EXPECT_FALSE(none.json()["passed"].truth());
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "errors=\"1\"");
}

TEST(Check, AFailedCaseIsNotSavedAndCannotReplaceABaseline) {
  const Sandbox sandbox;
  sandbox.write("cases/well.lua", kFill);
  sandbox.write("cases/ill.lua", "error('no')");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 1);
  const std::string saved = sandbox.read("base.json");
  const Json baseline = Json::parse(saved);
  ASSERT_EQ(baseline["cases"].items().size(), 1);
  EXPECT_EQ(baseline["cases"].items()[0]["name"].string(), "well");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases/ill.lua", {"--save", "base.json"})).status, 1);
  EXPECT_EQ(sandbox.read("base.json"), saved);
  sandbox.write("cases/ill.lua", kFill);
  sandbox.write("cases/well.lua", "error('no')");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 1);
  EXPECT_EQ(sandbox.read("base.json"), saved);
}

TEST(Check, ARunThatWasCutShortFailsNoCaseAndLeavesAFullerBaseline) {
  const Sandbox sandbox;
  sandbox.write("cases/quick.lua", "t = {} t[1] = 1");
  sandbox.write("cases/long.lua", "while io.open('endless') do for _ = 1, 1e9 do end end");
  const Words saving = {"--save", "base.json", "--jobs", "2"};
  ASSERT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", saving)).status, 0);
  const std::string saved = sandbox.read("base.json");
  sandbox.write("endless", "");
  Words brief = checkOf("lua5.4", "cases", saving);
  brief.insert(brief.end(), {"--time", "1.5"});
  const Ended ended = sandbox.runTool(brief);
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(sandbox.read("base.json"), saved);
  const Json report = ended.json();
  EXPECT_TRUE(caseNamed(report, "long")["skipped"].truth());
  EXPECT_TRUE(caseNamed(report, "long")["failure"].isNull());
  EXPECT_FALSE(caseNamed(report, "long")["regressed"].truth());
}

TEST(SlowCheck, TellsTheGrowthOfTheOperationsAndGivesNoneForATimeThatIgnoresN) {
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

TEST(Check, SaysWhatTheIdentityRestsOn) {
  const Ended ended =
      Sandbox().runTool({"check", "--lua", "lua5.4", "--no-corpus", "everyday-append"});
  EXPECT_PRED2(contains, unwrapped(ended.out),
               "its rehashes and order of traversal are those of model 5.4. That says nothing");
}

} // namespace
} // namespace luaadv::tests
