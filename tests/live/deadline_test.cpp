#include "tests/support/environment.hpp"
#include "tests/support/lua_tree.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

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

TEST(Review, TellsGitBisectToSkipWhateverHasNoVerdict) {
  const LuaTree tree;
  for (const char* message : {"one", "two"})
    tree.git(std::string("commit -q --allow-empty -m ") + message);
  tree.git("bisect start HEAD HEAD~2");
  tree.sandbox().writeScript(
      "each", "cd ../tree/src; " + tree.reviewLine("--time 0.001") +
                  "; echo $? >>../../statuses; " + tree.reviewLine("--base absent") +
                  "; echo $? >>../../statuses; cd /; "
                  "lua-adversary check --lua absent; echo $? >>$OLDPWD/../../statuses");
  tree.git("bisect run ../each");
  EXPECT_EQ(tree.sandbox().read("statuses"), "125\n125\n125\n");
}

TEST(Answers, NothingIsClearedThatWasNotLookedAt) {
  const Sandbox sandbox;
  sandbox.write("empty.lua", "local t = {}");
  sandbox.write("idle.lua", "local n = tonumber((...)) or 8 local t = {}");
  sandbox.write("other.lua", "local t = {} t[1] = 1");
  sandbox.runShell("lua-adversary check --lua lua5.4 --no-corpus other.lua --save base.json");
  for (const char* arguments :
       {"replay empty.lua", "replay idle.lua --sweep 10:100",
        "replay idle.lua --sweep 10:100 --model all", "replay everyday-append --n 2e7 --time 0.001",
        "replay everyday-append --sweep 1e6:1e7 --time 0.001",
        "check --lua lua5.4 --no-corpus everyday-append --baseline base.json"}) {
    const std::string out = sandbox.runShell(std::string("lua-adversary ") + arguments).out;
    EXPECT_TRUE(out.starts_with("No verdict")) << out;
    EXPECT_FALSE(contains(out, "fine") || contains(out, " ok ")) << out;
  }
  EXPECT_PRED2(
      contains,
      unwrapped(
          sandbox.runShell("lua-adversary replay field-packed-ids --model 5.3 --growth --n 16")
              .out),
      "is linear (n) on Lua 5.3. But that of probes");
}

TEST(Frontier, ARunThatIsCutShortGivesNoVerdict) {
  const Ended ended = Sandbox().runTool({"frontier", "--time", "0.001"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, unwrapped(ended.out), "80 rules were not looked at");
}

} // namespace
} // namespace luaadv::tests
