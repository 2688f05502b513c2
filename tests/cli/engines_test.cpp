#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// What the z3 program, as a second solver would, answers to each query that a command wrote.
std::string answersTo(const Sandbox& sandbox, const Json& report) {
  std::string answers;
  for (const Json& file : report["queries"].items())
    answers += sandbox.run({"z3", file.string()}).out;
  return answers;
}

TEST(SearchCommand, ProvesAndWritesACaseThatLuaRuns) {
  const Sandbox sandbox;
  const Json json =
      sandbox
          .runTool(splitText(
              "search --space permutation --cost nodes --n 48 --evals 1000 --json --smt2 queries",
              ' '))
          .json();
  EXPECT_EQ(json["cost"].count(), 143);
  EXPECT_TRUE(json["optimal"].truth());
  EXPECT_EQ(sandbox.run({"lua5.4", json["file"].string()}).status, 0);
  EXPECT_EQ(sandbox.runTool({"replay", json["file"].string(), "--json"}).json()["nodes"].count(),
            143);
  const std::string answers = answersTo(sandbox, json);
  EXPECT_PRED2(contains, answers, "unsat");
  for (const std::string& answer : splitText(answers, '\n')) EXPECT_EQ(answer, "unsat");
  EXPECT_EQ(json["queries"].items().size(), 3);
}

TEST(ProveCommand, WritesQueriesThatAreAllUnsatisfiable) {
  const Sandbox sandbox;
  const Json json = sandbox
                        .runTool(splitText("prove --model paper-fix --cost nodes --capacity 16 "
                                           "--evals 1000 --json --smt2 queries",
                                           ' '))
                        .json();
  EXPECT_EQ(json["verdict"].string(), "proved");
  EXPECT_GE(json["bound"].number(), json["steady_state"]["cost_per_op"].number());
  EXPECT_EQ(answersTo(sandbox, json), "unsat\nunsat\nunsat\nunsat\n");
}

TEST(ProveCommand, GivesBothSidesOfTheGrowthAndTheirQueries) {
  for (const auto& [space, growth, basis] :
       {std::tuple{"churn", "n^2", "proved"}, {"insert", "n log n", "measured"}}) {
    const Sandbox sandbox;
    const Json json = sandbox
                          .runTool({"prove", "--space", space, "--cost", "nodes", "--capacity", "2",
                                    "--evals", "6000", "--json", "--smt2", "queries"})
                          .json();
    EXPECT_EQ(json["growth_class"].string(), growth);
    EXPECT_EQ(json["upper"]["basis"].string(), "proved");
    EXPECT_EQ(json["lower"]["basis"].string(), basis);
    EXPECT_EQ(splitText(answersTo(sandbox, json), '\n'),
              Words(json["queries"].items().size(), "unsat"));
  }
}

TEST(SimulateCommand, GivesRehashesBySize) {
  const Json json =
      Sandbox().runTool(splitText("simulate --p 1 --ops 1e3 --runs 2 --json", ' ')).json();
  EXPECT_EQ(json["rehashes_by_size"]["256"].number(), 1);
}

TEST(VerifyCommand, RunsThePropertiesOnAnyRules) {
  const Json json =
      Sandbox()
          .runTool(splitText("verify --model 5.5 --rule delete=unlink --trials 10 --json", ' '))
          .json();
  EXPECT_TRUE(json["passed"].truth());
  EXPECT_TRUE(json["counterexample"].isNull());
}

TEST(Verify, RefusesAnUnknownFeatureAndOneWithoutAnInterpreter) {
  const Sandbox sandbox;
  const Ended unknown = sandbox.runTool({"verify", "--lua", "lua5.4", "--without", "tables"});
  EXPECT_EQ(unknown.status, 2);
  EXPECT_PRED2(contains, unwrapped(unknown.err), "choose from floats");
  EXPECT_EQ(sandbox.runTool({"verify", "--without", "floats"}).status, 2);
}

} // namespace
} // namespace luaadv::tests
