#include "adversary/real/build/instrument.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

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
    extern long __start_lua_adversary_counts[];
    extern struct { int instructions, object; } __start_lua_adversary_blocks[];
    int turns(int);
    int main(void) {
      printf("%d:", turns(10));
      for (int at = 0; at < 6; ++at)
        printf(" %ldx%d", __start_lua_adversary_counts[at],
               __start_lua_adversary_blocks[at].instructions);
    })");
  EXPECT_EQ(sandbox.runShell("cc main.c loop.s && ./a.out").out, "42: 1x2 10x2 7x1 6x1 10x2 1x1");
}

} // namespace
} // namespace luaadv::tests
