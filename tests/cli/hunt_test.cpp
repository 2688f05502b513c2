#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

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

TEST(HuntForStrings, FindsKeysThatCollideOnlyWhereBytesAreSkipped) {
  for (const std::string model : {"5.1", "5.3", "5.4"}) {
    const Sandbox sandbox;
    const Json report =
        sandbox.runTool({"hunt", "--model", model, "--cost", "probes", "--evals", "2000", "--json"})
            .json();
    const bool found = std::ranges::any_of(report["findings"].items(), [&](const Json& finding) {
      return finding["mechanism"].string() == "collisions" && finding["growth"].string() == "n^2" &&
             contains(sandbox.read(finding["file"].string()), ":rep(");
    });
    EXPECT_EQ(found, model != "5.4") << model;
  }
}

} // namespace
} // namespace luaadv::tests
