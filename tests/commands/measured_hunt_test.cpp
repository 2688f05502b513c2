// The hunt on real interpreters. Budgets are in programs, so that a busy machine only takes longer.
// A large one is spent in short hunts, which end as soon as they have found what is sought.
#include "adversary/support/format.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <set>

namespace luaadv::tests {
namespace {

Ended huntOn(const Sandbox& sandbox, const std::string& lua, int programs, Words more = {}) {
  more.insert(more.begin(), {"hunt", "--lua", lua, "--engine", "measure", "--json", "--evals",
                             std::to_string(programs)});
  return sandbox.runTool(more);
}

std::set<std::string> causesIn(const Json& report) {
  std::set<std::string> causes;
  for (const Json& finding : report["findings"].items())
    causes.insert(finding["mechanism"].string());
  return causes;
}

/// `table.insert` does `misdeed` to a list of some length, before its work.
void writeLuaWhoseInsert(const Sandbox& sandbox, const std::string& misdeed) {
  writeFaultyLua(sandbox, "local real = table.insert\n"
                          "function table.insert(t, ...)\n"
                          "  if #t > 100 and select('#', ...) == 1 then " +
                              misdeed + " end\n  return real(t, ...)\nend");
}

TEST(LongMeasuredHunt, TellsTheFamiliesOf54Apart) {
  std::set<std::string> missing = {"full-hash", "array-read", "collisions", "next-scan", "shift"};
  for (int seed = 1; seed <= 12 && !missing.empty(); ++seed) {
    const Ended ended = huntOn(Sandbox(), "lua5.4", 10'000, {"--seed", std::to_string(seed)});
    EXPECT_EQ(ended.status, 0);
    for (const std::string& found : causesIn(ended.json())) missing.erase(found);
  }
  EXPECT_EQ(missing, std::set<std::string>());
}

TEST(SlowMeasuredHunt, FindsWhatAPatchMadeSlowAsACaseForCheck) {
  const Sandbox sandbox;
  writeLuaWhoseInsert(sandbox, "for _ in ipairs(t) do end");
  const Ended ended = huntOn(sandbox, "./lua", 3000, {"--baseline", "lua5.4"});
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  const Json report = ended.json();
  EXPECT_TRUE(report["explained"].truth()); // So the model would have seen nothing.
  for (const Json& finding : report["findings"].items()) {
    const std::string& file = finding["file"].string();
    EXPECT_PRED2(contains, sandbox.read(file), "table.insert(t, true)");
    EXPECT_EQ(finding["growth"].string(), "n^2");
    EXPECT_FALSE(finding["baseline_growth"].string().starts_with("n^"));
    EXPECT_EQ(sandbox.runTool(checkOf("./lua", file, {"--baseline", "lua5.4"})).status, 1);
  }
}

TEST(LongMeasuredHunt, FindsKeysThatCollideOn53AndNotOn54) {
  for (int seed = 1; seed <= 125; ++seed) {
    const Ended ended =
        huntOn(Sandbox(), "lua5.3", 40, {"--baseline", "lua5.4", "--seed", std::to_string(seed)});
    if (!causesIn(ended.json()).contains("collisions")) continue;
    EXPECT_EQ(ended.status, 1);
    return;
  }
  FAIL();
}

TEST(LongMeasuredHunt, FindsNothingInABuildAgainstItself) {
  const Ended ended = huntOn(Sandbox(), "lua5.4", 15'000, {"--baseline", "lua5.4"});
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_GT(ended.json()["measuring"]["programs"].count(), 10'000);
}

TEST(SlowMeasuredHunt, ShrinksACrashAndGoesOn) {
  const Sandbox sandbox;
  writeLuaWhoseInsert(sandbox, "io.popen('kill -SEGV $PPID'):close()");
  const Json report = huntOn(sandbox, "./lua", 3000).json();
  const Json& crash = report["findings"].items().at(0);
  EXPECT_EQ(crash["mechanism"].string(), "crash");
  EXPECT_GT(report["findings"].items().size(), 1);
  const std::string& file = crash["file"].string();
  EXPECT_PRED2(contains, sandbox.read(file), "{}\nfor i = 1, n do table.insert(t, true) end\n--");
  EXPECT_NE(sandbox.run({"./lua", file}).status, 0);
  EXPECT_EQ(sandbox.run({"lua5.4", file}).status, 0);
}

TEST(LongMeasuredHunt, StopsWhatHangsAndReportsItAgainstABaseline) {
  const Sandbox sandbox;
  writeLuaWhoseInsert(sandbox, "while true do end");
  const Ended ended = huntOn(sandbox, "./lua", 400, {"--baseline", "lua5.4"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_EQ(causesIn(ended.json()), std::set<std::string>{"hang"});
  EXPECT_GT(ended.json()["measuring"]["programs"].count(), 300);
}

TEST(LongMeasuredHunt, StopsWhatEatsMemoryAndGoesOn) {
  const Sandbox sandbox;
  writeLuaWhoseInsert(sandbox, "for i = 1, 1e9 do t[-i] = ('x'):rep(1 << 22) end");
  const Json report = huntOn(sandbox, "./lua", 1000, {"--memory", "128"}).json();
  EXPECT_GT(report["measuring"]["stopped"].count(), 0);
  EXPECT_GT(report["measuring"]["programs"].count(), 800);
}

TEST(MeasuredHunt, GivesNoVerdictIfNothingWasTimed) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "math.floor = nil");
  const Ended ended = huntOn(sandbox, "./lua", 50, {"--baseline", "lua5.4"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, unwrapped(ended.err), "no program could be timed");
}

TEST(MeasuredHunt, NeedsAnInterpreter) {
  for (const Words& words :
       {Words{"hunt", "--engine", "measure"}, {"hunt", "--baseline", "lua5.4"}}) {
    const Ended ended = Sandbox().runTool(words);
    EXPECT_EQ(ended.status, 2);
    EXPECT_PRED2(contains, ended.err, "--lua");
  }
}

} // namespace
} // namespace luaadv::tests
