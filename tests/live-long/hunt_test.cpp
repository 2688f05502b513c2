// The hunt on real interpreters, with a real clock. Budgets are in programs, so that a busy machine
// only takes longer.
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/counted_machine.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

namespace luaadv::tests {
namespace {

std::set<std::string> causesIn(const Json& report) {
  std::set<std::string> causes;
  for (const Json& finding : report["findings"].items())
    causes.insert(finding["mechanism"].string());
  return causes;
}

TEST(MeasuredHunt, FindsNothingInABuildAgainstItself) {
  const Ended ended = huntOn(Sandbox(), "lua5.4", 15'000, {"--baseline", "lua5.4"});
  EXPECT_EQ(causesIn(ended.json()), std::set<std::string>()) << ended.out;
  EXPECT_GT(ended.json()["measuring"]["programs"].count(), 10'000);
}

TEST(MeasuredHunt, StopsWhatHangsAndReportsItAgainstABaseline) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, beforeEachAppend("while true do end"));
  const Ended ended = huntOn(sandbox, "./lua", 400, {"--baseline", "lua5.4"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_EQ(causesIn(ended.json()), std::set<std::string>{"hang"});
  EXPECT_GT(ended.json()["measuring"]["programs"].count(), 300);
}

TEST(MeasuredHunt, StopsWhatEatsMemoryAndGoesOn) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, beforeEachAppend("for i = 1, 1e9 do t[-i] = ('x'):rep(1 << 22) end"));
  const Json report = huntOn(sandbox, "./lua", 1000, {"--memory", "128"}).json();
  EXPECT_GT(report["measuring"]["stopped"].count(), 0);
  EXPECT_GT(report["measuring"]["programs"].count(), 800);
}

TEST(HuntCommand, Z3AloneGivesExample1AsACaseThatIsQuadraticOnLua) {
  const Sandbox sandbox;
  const Json json =
      sandbox
          .runTool(splitText(
              "hunt --engine z3 --cost nodes --lua lua5.4 --evals 1 --timeout 60 --json", ' '))
          .json();
  EXPECT_EQ(json["evaluations"].count(), 0);
  const auto& findings = json["findings"].items();
  const auto full = std::ranges::find_if(
      findings, [](const Json& one) { return one["mechanism"].string() == "full-hash"; });
  ASSERT_NE(full, findings.end());
  EXPECT_EQ((*full)["engine"].string(), "z3");
  EXPECT_EQ((*full)["cycle"]["operations"].count(), 2);
  EXPECT_EQ((*full)["measured"]["growth"].string(), "n^2");
  EXPECT_PRED2(contains, sandbox.runTool({"hunt", "--engine", "z3", "--space", "insert"}).err,
               "never returns");
}

TEST(Check, HuntConfirmsAQuadraticCaseOnTheBinary) {
  for (const char* lua : {"luajit", "lua5.1"}) {
    const Json report = Sandbox()
                            .runTool({"hunt", "--lua", lua, "--engine", "model", "--cost", "nodes",
                                      "--evals", "12000", "--json"})
                            .json();
    EXPECT_EQ(report["findings"].items().at(0)["growth"].string(), "n^2") << lua;
    EXPECT_TRUE(report["findings"].items().at(0)["confirmed"].truth()) << lua;
  }
}

} // namespace
} // namespace luaadv::tests
