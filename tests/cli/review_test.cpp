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

} // namespace
} // namespace luaadv::tests
