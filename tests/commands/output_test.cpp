#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

TEST(Replay, JsonHasTheDocumentedFields) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "t = {} t[1] = 1 t[0.5] = 1 t[1/0] = 1 t[1/0] = nil");
  const Json json = sandbox.runTool({"replay", "case.lua", "--json"}).json();
  const std::map<std::string, std::uint64_t> fields = {{"ops", 4},  {"rehashes", 3}, {"nodes", 3},
                                                       {"work", 7}, {"calls", 4},    {"array", 1},
                                                       {"hash", 2}};
  for (const auto& [name, value] : fields) EXPECT_EQ(json[name].count(), value) << name;
  EXPECT_GT(json["probes"].count(), 0);
  EXPECT_EQ(json["events"].text(), Json::parse("[[1,1,0,1],[2,1,1,1],[3,1,2,1]]").text());
  EXPECT_EQ(json["order"].text(), Json::parse("[1,0.5]").text());
}

TEST(Replay, LayoutDrawsTheChains) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "t = {} t[1] = 1 t[2] = 1 t[16] = 1 t[32] = 1 t[48] = 1 t[32] = nil");
  const std::string text =
      sandbox.runTool({"replay", "case.lua", "--layout", "--model", "5.3"}).out;
  EXPECT_PRED2(contains, text, "2 slots; keys: 1..2");
  EXPECT_PRED2(contains, text, "[0] 32 (tombstone) -> [2] 48 -> [3] 16\n");
  EXPECT_PRED2(contains, text, "free nodes: 1\n");
}

TEST(Replay, AllModelsSayWhatIsSlowAndWhatAvoidsIt) {
  const std::string text = unwrapped(
      Sandbox()
          .runTool({"replay", corpusFile("field-full-cache"), "--n", "512", "--model", "all"})
          .out);
  for (const char* part : {"rehashes a full hash part of 512 nodes", "at least 513", " and 513.",
                           "Free of it: paper-fix, 5.5, hardened, amortized"})
    EXPECT_PRED2(contains, text, part);
}

TEST(Replay, GrowthSweepAndKeysHaveJsonAndPlots) {
  const Sandbox sandbox;
  EXPECT_EQ(
      sandbox.runTool({"replay", corpusFile("paper-example-2"), "--growth", "--n", "16", "--json"})
          .json()["growth"]
          .string(),
      "n log n");
  const Json sweep = sandbox
                         .runTool({"replay", corpusFile("field-full-cache"), "--sweep", "200:300",
                                   "--json", "--html", "sweep.html"})
                         .json();
  EXPECT_EQ(sweep["dangerous"].items().back()["worst"].count(), 256);
  EXPECT_PRED2(contains, sandbox.read("sweep.html"), "<polyline");
  sandbox.write("ids.csv", "name,id\na,64\nb,128\nc,192\nd,1000001\n");
  const Json keys =
      sandbox.runTool({"replay", "--keys", "ids.csv", "--column", "id", "--model", "5.3", "--json"})
          .json();
  EXPECT_EQ(keys["chains"]["longest"].count(), 3);
  EXPECT_EQ(keys["chains"]["share_at_home"].number(), 0.5);
}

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
          .runTool(splitText("search --space permutation --cost nodes --n 48 --json --smt2 queries",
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
  const Json json =
      sandbox
          .runTool(splitText(
              "prove --model paper-fix --cost nodes --capacity 16 --time 600 --json --smt2 queries",
              ' '))
          .json();
  EXPECT_EQ(json["verdict"].string(), "proved");
  EXPECT_GE(json["bound"].number(), json["steady_state"]["cost_per_op"].number());
  EXPECT_EQ(answersTo(sandbox, json), "unsat\nunsat\nunsat\nunsat\n");
}

TEST(SlowProveCommand, GivesBothSidesOfTheGrowthAndTheirQueries) {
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

TEST(SlowHuntCommand, Z3AloneGivesExample1AsACaseThatIsQuadraticOnLua) {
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

TEST(NothingTried, IsNoVerdict) {
  for (const Words& words :
       {Words{"paper"}, {"hunt", "--engine", "z3"}, {"check", "--lua", "lua5.4"}}) {
    Words brief = words;
    brief.insert(brief.end(), {"--time", "0.001"});
    const Ended ended = Sandbox().runTool(brief);
    EXPECT_EQ(ended.status, 2) << words[0];
    EXPECT_TRUE(ended.out.starts_with("No verdict") || contains(ended.err, "no verdict"))
        << ended.out;
  }
}

} // namespace
} // namespace luaadv::tests
