#include "adversary/real/measure/callgrind.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(CallgrindFiles, GiveALibrarysCostToTheLineThatCalledIt) {
  const auto dumps = callgrindDumps(R"(desc: Trigger: --dump-before=asin
ob=(1) /own/lua
fl=(1) /source/t.c
fn=(1) _start
cob=(2) /lib/libc.so
cfi=(2) copy.c
cfn=(2) start
calls=0 0
1 999
fn=(3) f
7 10
cfn=(4) g
calls=1 20
7 5
cob=(2)
cfn=(5) memmove
calls=2 0
8 30
fi=(3) /source/t.h
2 4
ob=(2)
fl=(2)
fn=(5)
40 30
totals: 49
desc: Trigger: Program termination
totals: 3
)",
                                    "/own");
  ASSERT_EQ(dumps.size(), 1);
  EXPECT_EQ(dumps[0].amount, 49);
  EXPECT_EQ(
      dumps[0].profile,
      (CountsByLine{{{"/source/t.c", 7}, 10}, {{"/source/t.c", 8}, 30}, {{"/source/t.h", 2}, 4}}));
}

} // namespace
} // namespace luaadv::tests
