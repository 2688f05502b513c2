// Reading a tree, choosing how to build it, and counting its blocks.
#include "adversary/real/build/instrument.hpp"
#include "adversary/real/build/recipe.hpp"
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

TEST(Recipes, AreTheTreesOwnNearestToItsTables) {
  const auto recipeOf = [](const std::map<std::string, std::string>& files) {
    Snapshot tree;
    for (const auto& [name, text] : files) tree.files[name].bytes = text;
    const Recipe recipe = recipeFor(tree, {});
    return recipe.folder.string() + ": " + recipe.command.substr(0, recipe.command.find(" -"));
  };
  EXPECT_EQ(
      recipeOf(
          {{"Makefile", ""}, {"3rd/lua/ltable.c", ""}, {"3rd/lua/makefile", "\nPLATS=\nlinux:"}}),
      "3rd/lua: make linux");
  EXPECT_EQ(recipeOf({{"src/Makefile", ""}, {"src/lj_tab.c", ""}}), "src: make");
  EXPECT_EQ(recipeOf({{"CMakeLists.txt", ""}, {"VM/src/ltable.cpp", ""}}), ": cmake");
}

/// The second jump of each turn reads flags that were set before its block began.
constexpr const char* kThreeWayLoop = R"(	.file 1 "caf\303\251.c"
	.text
	.globl turns
turns:
	.loc 1 1
	xorl	%eax, %eax
	movq	$7, -8(%rsp)
.L2:
	.loc 1 2
	cmpl	$4, %edi
	jl	.L3
.LVL1:
	je	.L3
	.loc 1 3
	addl	-8(%rsp), %eax
.L3:
	.loc 1 4
	subl	$1, %edi
	jne	.L2
	ret
	.size	turns, .-turns
	.section .note.GNU-stack,"",@progbits
)";

TEST(Instrumenting, CountsEachBlockAndDisturbsNeitherFlagsNorTheRedZone) {
  const Instrumented counted = instrument(kThreeWayLoop, "/source");
  const ObjectMap map = ObjectMap::parse(counted.map.text());
  EXPECT_EQ(map.files, Words{"/source/café.c"});
  EXPECT_EQ(mapped(map.blocks, [](const BasicBlock& block) { return block.lines.at(0).line; }),
            (std::vector<std::uint32_t>{1, 2, 2, 3, 4, 4}));
  const Sandbox sandbox;
  sandbox.write("loop.s", counted.assembly);
  sandbox.write("main.c", R"(#include <stdio.h>
    extern struct { long count; int instructions, object; } __start_lua_adversary_blocks[];
    int turns(int);
    int main(void) {
      printf("%d:", turns(10));
      for (int at = 0; at < 6; ++at)
        printf(" %ldx%d", __start_lua_adversary_blocks[at].count,
               __start_lua_adversary_blocks[at].instructions);
    })");
  EXPECT_EQ(sandbox.runShell("cc main.c loop.s && ./a.out").out, "42: 1x2 10x2 7x1 6x1 10x2 1x1");
}

} // namespace
} // namespace luaadv::tests
