// What `--lua` takes, and how little an interpreter has to offer.
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(LuaCommands, APathWithBlanksIsOneWordAndFlagsReachTheInterpreter) {
  const Sandbox sandbox;
  sandbox.writeScript("my lua's build", "exec lua5.4 \"$@\"");
  sandbox.write("flagged.lua", "assert(FLAG)");
  EXPECT_EQ(sandbox.runTool(checkOf("./my lua's build", "flagged.lua")).status, 1);
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4 -e 'FLAG = true'", "flagged.lua")).status, 0);
}

TEST(BareInterpreter, IsCheckedHuntedAndVerifiedAndToldWhatItLacks) {
  const Sandbox sandbox;
  writeBareLua(sandbox, "{clock = os.clock}");
  const Json checked = sandbox.runTool(checkOf("./lua", "paper-example-1")).json();
  EXPECT_EQ(caseNamed(checked, "paper-example-1")["growth"].string(), "n^2");
  EXPECT_FALSE(checked["watched"].truth());
  EXPECT_PRED2(contains, checked["unavailable"].text(), "collectgarbage");

  const Json hunted =
      sandbox.runTool({"hunt", "--lua", "./lua", "--engine", "measure", "--evals", "300", "--json"})
          .json();
  EXPECT_GT(hunted["measuring"]["programs"].count(), 100);
  EXPECT_PRED2(contains, hunted["measuring"]["missing_statements"].text(), "collectgarbage");

  const Ended verified = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "50", "--json"});
  EXPECT_EQ(verified.status, 0) << verified.out;
  EXPECT_FALSE(verified.json()["unavailable"].items().empty());
}

TEST(BareInterpreter, WithoutAClockIsRefusedOnlyWhereTimeIsNeeded) {
  const Sandbox sandbox;
  writeBareLua(sandbox, "nil");
  const Ended hunted = sandbox.runTool({"hunt", "--lua", "./lua"});
  EXPECT_EQ(hunted.status, 2);
  EXPECT_PRED2(contains, unwrapped(hunted.err), "os.clock");
  const Json checked = sandbox.runTool(checkOf("./lua", "field-shift-queue")).json();
  EXPECT_EQ(caseNamed(checked, "field-shift-queue")["growth"].string(), "n^2");
  EXPECT_PRED2(contains, checked["unavailable"].text(), "os.clock");
  EXPECT_EQ(sandbox.runTool({"verify", "--lua", "./lua", "--trials", "5"}).status, 0);
}

TEST(BareInterpreter, ThatEndsWithStatus0AfterAnErrorStillFails) {
  const Sandbox sandbox;
  sandbox.write("prelude.lua", "function next() error('broken') end");
  sandbox.writeScript("lua", "lua5.4 -e \"dofile('prelude.lua')\" \"$@\"; exit 0");
  EXPECT_EQ(sandbox.runTool({"verify", "--lua", "./lua", "--trials", "50"}).status, 1);
  EXPECT_EQ(sandbox.runTool(checkOf("./lua", "everyday-traverse")).status, 1);
}

} // namespace
} // namespace luaadv::tests
