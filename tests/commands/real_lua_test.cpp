#include "adversary/real/check/baseline.hpp"
#include "adversary/real/compare/compare.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <csignal>

namespace luaadv::tests {
namespace {

class SlowWholeCorpus : public testing::TestWithParam<std::string> {};

TEST_P(SlowWholeCorpus, RunsTheCorpusWithTheCountsOfItsModel) {
  const std::string& lua = GetParam();
  Words words = {"check", "--lua", lua, "--json", "--timeout", "60"};
  // Noise may take a ladder down to sizes at which gopher-lua fills a gap of 66 million keys.
  if (lua.ends_with("/glua")) words.insert(words.end(), {"--memory", "8192"});
  const Ended ended = Sandbox().runTool(words);
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  const Json report = ended.json();
  for (const Json& one : report["cases"].items()) {
    const std::string& name = one["name"].string();
    EXPECT_TRUE(one["string_keys"].truth() || report["rules"].isNull() || !one["listed"].truth() ||
                one["matches_model"].truth())
        << name;
    EXPECT_FALSE(name.starts_with("everyday") && one["growth"].string().starts_with("n^")) << name;
  }
  EXPECT_EQ(caseNamed(report, "field-next-drain")["growth"].string(), "n^2");
  if (contains(lua, "/")) return;
  EXPECT_EQ(caseNamed(report, "field-shift-queue")["growth"].string(), "n^2");
  EXPECT_EQ(report["model"].string(), lua == "luajit" ? lua : lua.substr(3));
  EXPECT_EQ(caseNamed(report, "paper-example-1")["growth"].string(), "n^2");
  EXPECT_EQ(caseNamed(report, "paper-example-2")["growth"].string(), "n log n");
}

std::vector<std::string> interpretersBesides(const std::string& one) {
  std::vector<std::string> others = interpreters();
  std::erase(others, one);
  return others;
}

INSTANTIATE_TEST_SUITE_P(Each, SlowWholeCorpus, testing::Values("lua5.4"),
                         [](const auto& test) { return identifier(test.param); });
INSTANTIATE_TEST_SUITE_P(Long, SlowWholeCorpus, testing::ValuesIn(interpretersBesides("lua5.4")),
                         [](const auto& test) { return identifier(test.param); });

class SlowInterpreter : public testing::TestWithParam<std::string> {};

TEST_P(SlowInterpreter, PassesVerifyOrFailsAFileThatEveryStockLuaPasses) {
  const Sandbox sandbox;
  const Ended ended = sandbox.runTool({"verify", "--lua", GetParam(), "--trials", "150", "--json"});
  if (ended.status == 0) return;
  ASSERT_EQ(ended.status, 1) << ended.err;
  const std::string file = ended.json()["counterexample"].string();
  EXPECT_NE(sandbox.run({GetParam(), file}).status, 0) << sandbox.read(file);
  for (const char* stock : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"})
    EXPECT_EQ(sandbox.run({stock, file}).status, 0) << sandbox.read(file);
}

TEST_P(SlowInterpreter, IsQuadraticInSomeWayThatMeasuringFinds) {
  for (int seed = 1; seed <= 60; ++seed) {
    const Ended ended =
        Sandbox().runTool({"hunt", "--lua", GetParam(), "--engine", "measure", "--evals", "10",
                           "--json", "--seed", std::to_string(seed)});
    ASSERT_EQ(ended.status, 0) << ended.err;
    if (ended.json()["above_linear"].truth()) return;
  }
  FAIL();
}

INSTANTIATE_TEST_SUITE_P(Long, SlowInterpreter, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

TEST(SlowCheck, PackedIdsRegressFrom54To53AndImproveTheOtherWay) {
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

TEST(SlowCheck, HuntConfirmsAQuadraticCaseOnTheBinary) {
  for (const char* lua : {"luajit", "lua5.1"}) {
    const Json report = Sandbox()
                            .runTool({"hunt", "--lua", lua, "--engine", "model", "--cost", "nodes",
                                      "--evals", "12000", "--json"})
                            .json();
    EXPECT_EQ(report["findings"].items().at(0)["growth"].string(), "n^2") << lua;
    EXPECT_TRUE(report["findings"].items().at(0)["confirmed"].truth()) << lua;
  }
}

TEST(Baselines, AStoredOneOfFormat1OpensWhole) {
  const std::string stored = readFile(sourcePath("tests/data/baseline-v1.json"));
  const Json rewritten = Json::parse(baselineText(parseBaseline(stored)));
  const Json original = Json::parse(stored);
  const auto& cases = original["cases"].items();
  ASSERT_EQ(rewritten["cases"].items().size(), cases.size());
  for (std::size_t at = 0; at < cases.size(); ++at)
    for (const auto& [name, value] : cases[at].fields())
      if (name != "growth_from") { // It is not read: a stored ladder is judged anew.
        EXPECT_EQ(rewritten["cases"].items()[at][name].text(), value.text()) << name;
      }
  EXPECT_PRED2(contains, errorOf([] {
                 parseBaseline(R"({"format": "lua-adversary baseline", "version": 99})");
               }),
               "version 99");
  EXPECT_THROW(parseBaseline(stored.substr(0, stored.size() / 2)), InputError);
}

TEST(Baselines, MemoryRegressesOnlyPastTheTolerance) {
  const Survey old = parseBaseline(readFile(sourcePath("tests/data/baseline-v1.json")));
  Measurement now = old.cases.at(0);
  Spread& bytes = now.counts.back().peakBytes;
  bytes.least = bytes.most = bytes.most * 5 / 4;
  EXPECT_EQ(compare(now, old.cases[0], 0.1).textsOf(Effect::Worse).size(), 1);
  EXPECT_EQ(compare(now, old.cases[0], 0.3).textsOf(Effect::Worse).size(), 0);
}

constexpr const char* kNextSkipsKey3 = R"lua(
  local real = next
  function next(t, k)
    local key, value = real(t, k)
    if key == 3 then return real(t, key) end
    return key, value
  end)lua";

TEST(FaultyBuilds, WithoutTheModuleCheckGoesOnAndSaysSo) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "function package.loadlib() return nil, 'not in this build' end");
  const Ended ended =
      sandbox.runTool({"check", "--lua", "./lua", "--no-corpus", corpusFile("everyday-append")});
  EXPECT_EQ(ended.status, 0);
  EXPECT_PRED2(contains, unwrapped(ended.out), "not in this build");
}

TEST(FaultyBuilds, ACrashAHangOrHungerFailsOneCaseAndTheOthersGoOn) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, R"lua(
    local real = load
    function load(text, ...)
      if text:find("CRASH") then io.popen("kill -SEGV $PPID"):close() end
      while text:find("HANG") do end
      local hoard = {}
      while text:find("HUNGER") do hoard[#hoard + 1] = ("x"):rep(1 << 22) end
      return real(text, ...)
    end)lua");
  for (const std::string name : {"CRASH", "HANG", "HUNGER", "WELL"})
    sandbox.write("cases/" + name + ".lua", "t = {} t[1] = 1 -- " + name);
  const Ended ended =
      sandbox.runTool(checkOf("./lua", "cases", {"--timeout", "3", "--memory", "128"}));
  EXPECT_EQ(ended.status, 1);
  const Json report = ended.json();
  EXPECT_PRED2(contains, caseNamed(report, "CRASH")["failure"].string(), "crashed");
  EXPECT_PRED2(contains, caseNamed(report, "HANG")["failure"].string(), "hung");
  EXPECT_PRED2(contains, caseNamed(report, "HUNGER")["failure"].string(), "memory");
  EXPECT_FALSE(caseNamed(report, "WELL")["regressed"].truth());
}

TEST(FaultyBuilds, VerifyShrinksAWrongAnswerToAFileThatFailsByItself) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, kNextSkipsKey3);
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--json"});
  EXPECT_EQ(ended.status, 1);
  const std::string file = ended.json()["counterexample"].string();
  EXPECT_LE(splitText(sandbox.read(file), '\n').size(), 10) << sandbox.read(file);
  EXPECT_NE(sandbox.run({"./lua", file}).status, 0);
  EXPECT_EQ(sandbox.run({"lua5.4", file}).status, 0);
}

TEST(SlowCheck, AnUnknownBuildGetsTheShortestDifference) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, kNextSkipsKey3);
  const Json report = sandbox.runTool(checkOf("./lua", corpusFile("everyday-append"))).json();
  EXPECT_TRUE(report["model"].isNull());
  EXPECT_EQ(report["nearest"].string(), "5.4");
  EXPECT_TRUE(report["difference"].string().ends_with("local t = {}\nt[3] = true\n"))
      << report["difference"].string();
}

TEST(FaultyBuilds, NoChildOutlivesCtrlC) {
  const Sandbox sandbox;
  sandbox.makePipe("pid");
  sandbox.writeScript("lua", "echo $$ > pid; exec lua5.4 -e 'while true do end'");
  const pid_t tool = sandbox.start(Sandbox::tool({"check", "--lua", "./lua"}));
  const int child = std::stoi(sandbox.read("pid"));
  kill(tool, SIGINT);
  EXPECT_EQ(sandbox.finish(tool).status, 130);
  EXPECT_NE(kill(child, 0), 0);
}

} // namespace
} // namespace luaadv::tests
