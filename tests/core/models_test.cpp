#include "core/error.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Models, AreKnownByTheNamesThatPeopleType) {
  for (const auto& [typed, model] : {std::pair{"lua5.3", "5.3"},
                                     {"Lua 5.4.6", "5.4"},
                                     {"lua-5.1.5", "5.1"},
                                     {"lua54", "5.4"},
                                     {"v5.5.0", "5.5"},
                                     {"LuaJIT", "luajit"},
                                     {"LuaJIT 2.1.0-beta3", "luajit"},
                                     {"Hardened", "hardened"}})
    EXPECT_EQ(describeRules(modelRules(typed)), model) << typed;
  EXPECT_PRED2(contains, errorOf([] { modelRules("5.4.99"); }), "5.4.4 to 5.4.8");
  for (const char* unknown : {"", "lua", "luau", "5", "5.0", "5.40", "5.4.", "luajit3", "jit"})
    EXPECT_THROW(modelRules(unknown), InputError) << unknown;
}

} // namespace
} // namespace luaadv::tests
