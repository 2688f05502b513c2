#include "adversary/real/build/snapshot.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

Words namesIn(const Snapshot& tree) {
  return mapped(tree.files, [](const auto& entry) { return entry.first; });
}

TEST(Snapshots, HaveSourcesAndWhatTheyMayIncludeButNothingThatWasBuilt) {
  const Sandbox sandbox;
  for (const char* name : {"host/a.h", "host/big.png", "lua/gone.c", "lua/t c.c"})
    sandbox.write(name, "old");
  sandbox.write(".gitignore", "*.log\n");
  sandbox.runShell("git init -q && git add host lua && git update-index --add --cacheinfo "
                   "160000,1111111111111111111111111111111111111111,lua/module && mkdir lua/module "
                   "&& git -c user.name=test -c user.email=test@example.invalid commit -qm one && "
                   "rm lua/gone.c");
  for (const char* name : {"lua/t c.c", "lua/new.c", "lua/make.log"}) sandbox.write(name, "new");
  sandbox.write("lua/t.o", "\177ELF");
  std::filesystem::resize_file(sandbox / "host/big.png", kMostBytesBeside + 1);

  const Snapshot now = workingTree(sandbox / "lua");
  const Snapshot base = baseTree(sandbox / "lua", "HEAD");
  EXPECT_EQ(namesIn(now), (Words{"../host/a.h", "new.c", "t c.c"}));
  EXPECT_EQ(namesIn(base), (Words{"../host/a.h", "../host/big.png", "gone.c", "t c.c"}));
  EXPECT_EQ(base.files.at("t c.c").bytes, "old");
  EXPECT_EQ(now.keyOf("/source/lua/./new.c"), "new.c");
  EXPECT_TRUE(now.label.ends_with(" with uncommitted changes"));
  EXPECT_PRED2(contains, errorOf([&] { baseTree(sandbox / "lua", "--help"); }), "neither");
}

} // namespace
} // namespace luaadv::tests
