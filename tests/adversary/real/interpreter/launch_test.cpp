#include "adversary/real/interpreter/launch.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(LuaCommands, AreSplitAtBlanksAndNothingIsExpanded) {
  EXPECT_EQ(commandWords(" luajit  -joff "), (Words{"luajit", "-joff"}));
  EXPECT_EQ(commandWords(R"('my lua' -e "a = 'b'" c\ d '')"),
            (Words{"my lua", "-e", "a = 'b'", "c d", ""}));
  EXPECT_EQ(commandWords("lua $HOME *;"), (Words{"lua", "$HOME", "*;"}));
  EXPECT_PRED2(contains, errorOf([] { commandWords("lua 'open"); }), "quote");
  EXPECT_PRED2(contains, errorOf([] { commandWords(" "); }), "empty");
}

} // namespace
} // namespace luaadv::tests
