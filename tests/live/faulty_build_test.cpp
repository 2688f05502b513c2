#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <csignal>

namespace luaadv::tests {
namespace {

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
      if text:find("CRASH") then raise("SEGV") end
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

TEST(Check, AnUnknownBuildGetsTheShortestDifference) {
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
