#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_tree.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Corpus, RunsNineTenthsOfTheTableCodeAndTheCollectorsTraversals) {
  const LuaTree tree;
  const Ended ended = tree.sandbox().runShell(
      "cd tree/src && make -s lua MYCFLAGS='-O0 --coverage' MYLDFLAGS=--coverage && for case in " +
      shellWord(sourcePath("adversary/corpus").string()) +
      "/*; do ./lua \"$case\" 1024 || exit; done && gcov ltable.c ltablib.c lgc.c");
  ASSERT_EQ(ended.status, 0) << ended.err;
  for (const std::string file : {"ltable.c", "ltablib.c"}) {
    double ran = 0;
    double all = 0;
    for (const std::string& line :
         splitText(tree.sandbox().read("tree/src/" + file + ".gcov"), '\n')) {
      const std::string count = line.substr(0, line.find(':'));
      if (count.ends_with('-') || contains(line, "error(")) continue;
      ++all;
      ran += count.ends_with('#') ? 0 : 1;
    }
    EXPECT_GE(ran / all, 0.9) << file;
  }
  for (const std::string& line : splitText(tree.sandbox().read("tree/src/lgc.c.gcov"), '\n'))
    for (const char* traversal : {"traverseweakvalue", "traverseephemeron", "traversestrongtable"})
      EXPECT_FALSE(contains(line, traversal) && contains(line, "#####")) << line;
}

} // namespace
} // namespace luaadv::tests
