#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Review, SaysWhatToDoWithoutATreeOrABase) {
  const Sandbox sandbox;
  EXPECT_PRED2(contains, sandbox.runTool({"review"}).err, "--source");
  sandbox.write("Makefile", "all:\n");
  EXPECT_PRED2(contains, sandbox.runTool({"review"}).err, "--base DIR");
  EXPECT_PRED2(contains, sandbox.runTool({"review", "--binary", "../lua"}).err, "within the tree");
  const Ended empty = sandbox.runShell("XDG_CACHE_HOME=$PWD/c lua-adversary review --base .");
  EXPECT_EQ(empty.status, 2);
  EXPECT_PRED2(contains, empty.err, "--binary");
}

TEST(Review, ReportsAMistakeInItsFlagsOrItsFileBeforeItBuilds) {
  const Sandbox sandbox;
  sandbox.write("Makefile", "all:\n\ttouch " + (sandbox / "built").string() + "\n");
  const auto errorOf = [&](const std::string& flags) {
    return sandbox.runShell("XDG_CACHE_HOME=$PWD/c lua-adversary review --base . " + flags).err;
  };
  EXPECT_PRED2(contains, errorOf("absent.lua"), "absent.lua");
  EXPECT_PRED2(contains, errorOf("--without wek"), "wek");
  EXPECT_PRED2(contains, errorOf("--test ''"), "--test");
  sandbox.write("lua-adversary.json", R"({"cases": ["bench/absent.lua"]})");
  EXPECT_PRED2(contains, errorOf(""), "bench/absent.lua");
  sandbox.write("lua-adversary.json", R"({"build": 1})");
  EXPECT_PRED2(contains, errorOf(""), "lua-adversary.json: build: ");
  EXPECT_FALSE(std::filesystem::exists(sandbox / "built"));

  sandbox.write("lua-adversary.json", R"({"build": "echo from-the-file; false"})");
  const std::string line = "XDG_CACHE_HOME=$PWD/c lua-adversary review --base . ";
  EXPECT_PRED2(contains, sandbox.runShell(line).out, "from-the-file");
  EXPECT_FALSE(contains(sandbox.runShell(line + "--build false").out, "from-the-file"));
}

TEST(ReviewAction, FetchesTheBaseAndHandsOnTheReportAndTheStatus) {
  const Sandbox sandbox;
  sandbox.runShell(R"(git init -q origin && cd origin && for name in a b; do
    echo "all:;@echo $name >&2; false" >Makefile; git add -A
    git -c user.name=test -c user.email=test@example.invalid commit -qm $name; done
    git clone -q --depth 1 "file://$PWD" '../my $(fork)')");
  const auto run = [&](const std::string& source) {
    return sandbox.runShell(
        "rm -f summary output; XDG_CACHE_HOME=$PWD/c RUNNER_TEMP=$PWD GITHUB_STEP_SUMMARY=summary "
        "GITHUB_OUTPUT=output LUA_ADVERSARY=lua-adversary REVIEW_BASE=HEAD^ REVIEW_SOURCE=" +
        shellWord(source) + " " +
        shellWord(sourcePath(".github/actions/review/review.sh").string()));
  };
  EXPECT_EQ(run("my $(fork)").status, 2);
  EXPECT_PRED2(contains, sandbox.read("summary"), "failed on HEAD^");
  EXPECT_PRED2(contains, sandbox.read("output"), "verdict=incomplete\nreports=/");
  EXPECT_EQ(run("absent").status, 2);
  EXPECT_PRED2(contains, sandbox.read("summary"), "the review did not run");
}

} // namespace
} // namespace luaadv::tests
