#include "core/case/writer.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Writer, FoldsRunsIntoLoops) {
  Sequence operations;
  for (std::int64_t key = 1; key <= 100; ++key) operations.push_back(Operation::insert(key));
  for (std::int64_t key = 1; key <= 50; ++key)
    operations.insert(operations.end(), {Operation::erase(key), Operation::insert(-2 * key)});
  EXPECT_EQ(writeCase(operations), "local t = {}\nfor i = 1, 100 do t[i] = true end\nfor i = 1, 50 "
                                   "do t[i] = nil; t[-2 * i] = true end\n");
}

TEST(Writer, TextStaysText) {
  StringPool strings;
  const std::string hostile = "\"] = os.exit(3) --\n]]\r\\0\xFF";
  const Sandbox sandbox;
  sandbox.write("case.lua", writeCase(Sequence{{strings.intern(hostile), kTrue}},
                                      "[[\ros.exit(3)\nos.exit(3)", strings) +
                                "io.write((next(t)))");
  for (const char* lua : {"lua5.1", "lua5.4", "luajit"})
    EXPECT_EQ(sandbox.run({lua, "case.lua"}).out, hostile) << lua;
}

} // namespace
} // namespace luaadv::tests
