#include "adversary/real/build/snapshot.hpp"
#include "core/case/case.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/mutations.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

using Slips = std::vector<std::string>;

TEST(Mutations, ChangeOneTokenAndNothingThatOnlyLooksLikeOne) {
  EXPECT_EQ(slipsIn(R"(if (t->n << 1 <= x2 && f("a < 1")))", Slip::Relation),
            Slips{R"(if (t->n << 1 < x2 && f("a < 1")))"});
  EXPECT_EQ(slipsIn("x2 = 1u + 0x10;", Slip::Constant),
            (Slips{"x2 = (1u + 1) + 0x10;", "x2 = (1u - 1) + 0x10;"}));
  EXPECT_EQ(slipsIn("unsigned int interval = size;", Slip::Type),
            Slips{"unsigned short interval = size;"});
  EXPECT_EQ(slipsIn("f(x);", Slip::Statement), Slips{";"});
  EXPECT_EQ(slipsIn("y, z);", Slip::Statement), Slips());
  EXPECT_EQ(slipsIn("#if LIMIT > 3", Slip::Relation), Slips());
}

TEST(Mutations, KeepToTheTableCodeAndFollowTheSeed) {
  const std::string other = "void f(void) {\n  g();\n}\n";
  Snapshot tree;
  tree.files["src/ltable.c"].bytes =
      "void f(void) {\n  a();\n  b();\n  c();\n  d(); /* and\n */\n}\n";
  tree.files["src/lstring.c"].bytes = other;
  tree.files["src/lvm.c"].bytes = other + "void h(int k) {\n  switch (k) {\n  case ONE:\n    "
                                          "luaH_get();\n  case TWO:\n    g();\n  }\n}\n";
  const auto linesFor = [&](std::uint64_t seed) {
    Slips lines;
    for (const Mutation& mutation : mutationsOf(tree, seed)) lines.push_back(mutation.before);
    return lines;
  };
  EXPECT_TRUE(
      std::ranges::is_permutation(linesFor(1), Slips{"a();", "b();", "c();", "luaH_get();"}));
  EXPECT_EQ(linesFor(1), linesFor(1));
  EXPECT_NE(linesFor(1), linesFor(2));
  EXPECT_EQ((Mutation{.line = 2, .after = ";"}.appliedTo(other)), "void f(void) {\n;\n}\n");
}

} // namespace
} // namespace luaadv::tests
