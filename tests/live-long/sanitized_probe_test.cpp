#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// Lua's own memory comes from ASan's `malloc`, so a read of a table that is gone is caught too.
TEST(SanitizedProbe, RunsInAHostThatSharesItsAllocatorWithAnotherThread) {
  const Sandbox sandbox;
  const Ended built =
      sandbox.runShell("root=" + shellWord(sourcePath("").string()) +
                       R"sh( && mkdir -p bin lib/lua-adversary share/lua/5.4/lua-adversary &&
      ln -s "$(command -v lua-adversary)" bin/ && cp "$root/adversary/modules/lua-adversary/profile.lua" share/lua/5.4/lua-adversary/ &&
      checks='-g1 -fsanitize=address,undefined -fno-sanitize-recover=all' &&
      (cd "$root" && printf '#include "%s"\n' adversary/probe/*.cpp) > probe.cpp &&
      g++ -std=c++20 $checks -fno-exceptions -fPIC -shared -I"$root" probe.cpp -o lib/lua-adversary/probe.so &&
      gcc $checks -I/usr/include/lua5.4 "$root/tests/data/host.c" -llua5.4 -o host)sh");
  ASSERT_EQ(built.status, 0) << built.err;
  std::vector<std::filesystem::path> programs = casesInFolder(sourcePath("tests/data/delicate"));
  std::ranges::copy(casesInFolder(sourcePath("tests/data/advice")), std::back_inserter(programs));
  std::erase_if(programs,
                [](const auto& path) { return path.parent_path().filename() == "luajit"; });
  std::erase(programs, sourcePath("tests/data/delicate/sandbox.lua")); // It ends the process.
  for (const auto& program : programs) {
    const Ended ended = sandbox.run({"env", "ASAN_OPTIONS=quarantine_size_mb=32",
                                     "LUA_PATH=./share/lua/5.4/?.lua", "./host", program});
    EXPECT_EQ(ended.status, 0) << program << ended.err;
    EXPECT_PRED2(contains, ended.out, "\"verdict\"") << program;
  }
}

} // namespace
} // namespace luaadv::tests
