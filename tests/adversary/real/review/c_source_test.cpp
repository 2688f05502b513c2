#include "adversary/real/review/c_source.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(CSource, NamesTheFunctionOfEachLineWhateverItsStyle) {
  const auto lines = scanC(R"(struct S { int a; }; /* f() { */
static const int table[] = { SIZE(1), 2 };
API int
first (const char *s) { // }
  return *s == '}' || g("{");
}
namespace n {
DEFINE(second) OTHER(.)
{
#if A
  if (a) {
#else
  if (b) {
#endif
  }
}
__attribute__((cold)) void Type::third() const { }
})");
  EXPECT_EQ(mapped(lines, &CLine::function),
            (std::vector<std::string>{"", "", "first", "first", "first", "first", "", "second",
                                      "second", "second", "second", "second", "second", "second",
                                      "second", "second", "third", ""}));
}

} // namespace
} // namespace luaadv::tests
