#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Verify, AReplacedAssertGivesNoVerdict) {
  for (const char* replacement : {"function assert(...) return ... end", "assert = error",
                                  "function assert(v) if v == false then error() end end"}) {
    const Sandbox sandbox;
    writeFaultyLua(sandbox, replacement);
    const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "60"});
    EXPECT_EQ(ended.status, 2) << replacement << ended.out;
    EXPECT_PRED2(contains, unwrapped(ended.err), "its assert does not tell true from false");
  }
}

TEST(Verify, KeepsTablesWithinItsMemoryAndSaysSo) {
  const Ended ended =
      Sandbox().runTool({"verify", "--lua", "lua5.4", "--trials", "2", "--memory", "100"});
  EXPECT_EQ(ended.status, 0);
  EXPECT_PRED2(contains, unwrapped(ended.out),
               "--memory has no room for them: tables of 2^17 keys or more");
}

TEST(Verify, KnowsWhichReleasesOfLua53HaveTheirOwnBugs) {
  for (const auto& [release, leavesOut] : {std::pair("5.3.4", true), std::pair("5.3.5", false)}) {
    const Sandbox sandbox;
    sandbox.writeScript("lua", std::string("[ \"$1\" != -v ] || exec echo Lua ") + release +
                                   "\nexec lua5.3 \"$@\"");
    const std::string leftOut =
        sandbox.runTool({"verify", "--lua", "./lua", "--trials", "2", "--json"})
            .json()["unavailable"]
            .text();
    EXPECT_EQ(contains(leftOut, "weak keys and values at once"), leavesOut) << release;
    EXPECT_EQ(contains(leftOut, "later in a resize"), leavesOut) << release;
  }
}

TEST(Verify, AFewTrialsSayWhatTheyDidNotReach) {
  const Ended ended = Sandbox().runTool({"verify", "--lua", "lua5.4", "--trials", "2"});
  EXPECT_EQ(ended.status, 0);
  EXPECT_PRED2(contains, unwrapped(ended.out), "Not reached in so few trials");
  EXPECT_PRED2(contains, unwrapped(ended.out), "pairs of a way in and a state (such as ");
}

TEST(Verify, TroubleWithRunningAScriptIsNoFaultOfTheBuild) {
  // Each runs the short scripts that find out what it can do, and fails only with the trials.
  for (const std::string trouble :
       {"echo 'script too long' >&2; exit 1", "kill -KILL $$", "exit 0",
        R"(head -c 2000 "$1" | lua5.4 -; exit)", R"({ cat "$1"; echo ')'; } | lua5.4 -; exit)"}) {
    const Sandbox sandbox;
    sandbox.writeScript("lua", R"(if grep -q 'function trial' "$1"; then )" + trouble +
                                   "; fi\nexec lua5.4 \"$1\"");
    const Ended ended = verified(sandbox, "./lua");
    EXPECT_EQ(ended.status, 2) << trouble << ended.out;
    EXPECT_PRED2(contains, unwrapped(ended.err), "That is no verdict") << trouble;
    EXPECT_FALSE(std::filesystem::exists(sandbox / "findings")) << trouble;
  }
}

TEST(Verify, ABuildThatCrashesOnTheQuestionsHasAFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "function io.tmpfile() raise('SEGV') end");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "20", "--json"});
  ASSERT_EQ(ended.status, 1) << ended.err;
  EXPECT_PRED2(contains, ended.json()["fault"].string(), "crashed");
  const std::string file = ended.json()["counterexample"].string();
  EXPECT_NE(sandbox.run({"./lua", file}).status, 0);
  EXPECT_FALSE(contains(sandbox.read(file), "table.move")) << "Only one question is to blame.";
}

TEST(Verify, AFailureIsNotForgottenAtCtrlC) {
  // Only batches fail, and the first try to shrink one presses Ctrl-C.
  const Sandbox sandbox;
  sandbox.writeScript("lua", R"sh(
    if grep -q 'function trial' "$1"; then
      [ -e passed ] && { touch failed; kill -SEGV $$; }
      touch passed
    elif [ -e failed ]; then kill -INT $PPID; exec lua5.4 -e 'while true do end'; fi
    exec lua5.4 "$1")sh");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--jobs", "1"});
  EXPECT_EQ(ended.status, 130);
  EXPECT_FALSE(contains(ended.out, "Passed")) << ended.out;
}

} // namespace
} // namespace luaadv::tests
