// Each reproducer fails on a release that Debian ships with the bug, and passes on one without.
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <csignal>

namespace luaadv::tests {
namespace {

struct Reproducer {
  std::string file;
  std::string affected; ///< An interpreter, and for a C file the name of its library too.
  std::string sound;
  std::string complaint; ///< None for a crash.
};

Ended reproduced(const std::string& name, const std::string& lua) {
  const Sandbox sandbox;
  const std::string file = sourcePath("tests/stock-bugs/" + name);
  if (!name.ends_with(".c")) return sandbox.run({"sh", "-c", lua + R"( "$0" 2>&1)", file});
  const Ended built = sandbox.run({"cc", file, "-I/usr/include/" + lua, "-l" + lua});
  EXPECT_EQ(built.status, 0) << built.err;
  return sandbox.run({"./a.out"});
}

class ReproducerOfAStockBug : public testing::TestWithParam<Reproducer> {};

TEST_P(ReproducerOfAStockBug, FailsOnlyWhereTheBugIs) {
  const auto& [file, affected, sound, complaint] = GetParam();
  const Ended passed = reproduced(file, sound);
  EXPECT_EQ(passed.status, 0) << passed.out;
  if (affected == "luajit" && !contains(Sandbox().run({"luajit", "-v"}).out, "beta3"))
    GTEST_SKIP() << "This LuaJIT is newer than the bug.";
  const Ended failed = reproduced(file, affected);
  EXPECT_EQ(failed.status, complaint.empty() ? 128 + SIGSEGV : 1);
  EXPECT_PRED2(contains, failed.out, complaint);
}

INSTANTIATE_TEST_SUITE_P(
    Each, ReproducerOfAStockBug,
    testing::Values(
        Reproducer{"weak-value-freed.c", "lua5.4", "lua5.2", "has been freed"},
        Reproducer{"keys-lost.c", "lua5.2", "lua5.4", "t[1] is lost"},
        Reproducer{"next-takes-a-dead-key.lua", "lua5.4", "lua5.1", "different successors"},
        Reproducer{"all-weak-key-freed.lua", "lua5.2", "lua5.4", ""},
        Reproducer{"generational-value-lost.lua", "lua5.2", "lua5.4", "has been freed"},
        Reproducer{"remove-at-largest-length.lua", "lua5.3", "lua5.4", "out of bounds"},
        Reproducer{"luajit-negative-zero.lua", "luajit", "luajit -joff", "the key 0 is lost"},
        Reproducer{"luajit-constructor-misread.lua", "luajit", "luajit -joff", "its old value"}),
    [](const auto& test) { return identifier(test.param.file); });

} // namespace
} // namespace luaadv::tests
