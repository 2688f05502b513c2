#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Check, RefusesWhatIsNotLuaAndFailsAProgramThatDoes) {
  const Sandbox sandbox;
  sandbox.write("typo.lua", "local t = {}\nwhile do end\n");
  const Ended refused = sandbox.runTool(checkOf("lua5.4", "typo.lua"));
  EXPECT_EQ(refused.status, 2);
  EXPECT_PRED2(contains, refused.err, "typo.lua:2");
  sandbox.write("quits.lua", "os.exit(3)");
  const Json report = sandbox.runTool(checkOf("lua5.4", "quits.lua")).json();
  EXPECT_PRED2(contains, caseNamed(report, "quits")["failure"].string(), "status 3");
}

TEST(Check, SaysWhatTheIdentityRestsOn) {
  const Ended ended =
      Sandbox().runTool({"check", "--lua", "lua5.4", "--no-corpus", "everyday-append"});
  EXPECT_PRED2(contains, unwrapped(ended.out),
               "its rehashes and order of traversal are those of model 5.4. That says nothing");
}

} // namespace
} // namespace luaadv::tests
