#include "adversary/real/interpreter/traits.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Strings, EachInterpreterShowsTheHashAndTheLanguageOfItsModel) {
  for (const char* name : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"}) {
    Rules unknown = modelRules(name);
    unknown.stringHash = StringHash::SampledIfLong;
    unknown.language = Language::Lua55;
    EXPECT_EQ(describeRules(withTraitsOf(Interpreter(name, {}), unknown)),
              describeRules(modelRules(name)));
  }
}

} // namespace
} // namespace luaadv::tests
