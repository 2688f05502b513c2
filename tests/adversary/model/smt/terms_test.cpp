#include "adversary/model/smt/rational.hpp"
#include "adversary/model/smt/script.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Terms, AreWorkedOutWhereTheyAreConstant) {
  const Int x = Script().declare<Int>("x");
  EXPECT_EQ((2 * Int(3) - 7).value(), -1);
  EXPECT_EQ(floorDiv(-7, 2).value(), -4);
  EXPECT_EQ((0 * x + ifElse(Int(1) < 2, x, 5) - 3).text(), "(+ x (- 3))");
  EXPECT_EQ((implies(false, x > 0) && x <= 4).text(), "(<= x 4)");
  EXPECT_THROW(Int(INT64_MAX) + 1, std::overflow_error);
}

TEST(Rationals, AreDecimalsThatAreNeverTooSmall) {
  EXPECT_EQ((Rational{7485, 2}).decimalText(), "3,742.5");
  EXPECT_EQ((Rational{41, 40}).decimalText(), "1.025");
  EXPECT_EQ((Rational{12, 1}).decimalText(), "12");
  EXPECT_EQ((Rational{32, 7}).decimalText(), "4.572");
  const Rational huge("1632299028506277174960016/2551986998196095112329");
  EXPECT_EQ(huge.decimalText(), "639.619");
  EXPECT_NEAR(huge.approximate(), 639.6189, 1e-4);
}

} // namespace
} // namespace luaadv::tests
