#include "adversary/real/hunt/neighbourhood.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// Whether a neighbourhood is new when a statement costs each side this much.
bool isNewWhere(const Program& program,
                const std::function<double(Side, const ProgramAtSize&)>& each) {
  const Neighbourhood neighbourhood = neighbourhoodOf({program, 64});
  const auto runs = mapped(neighbourhood.members, [&](const ProgramAtSize& member) {
    return PairedRun{PairedRun::Outcome::Compared, forBoth([&](Side side) {
                       return static_cast<std::uint64_t>(each(side, member) *
                                                         static_cast<double>(member.statements()));
                     })};
  });
  return isNewlySlow(neighbourhood, runs, Measure::Instructions, 0.1);
}

TEST(Neighbourhoods, AreNewUnlessTheBaseIsAsSlowAtAnotherSizeOrStride) {
  const Program plain = {Loop{{1, 0}, {Action{}}}};
  const Program wide = {Loop{{1, 0}, {Action{.stride = {2, -1}}}}};
  const auto cliffAt = [](std::int64_t base, std::int64_t patched) {
    return [=](Side side, const ProgramAtSize& one) {
      return one.n == (side == Side::Base ? base : patched) ? 100 * static_cast<double>(one.n)
                                                            : 100;
    };
  };
  EXPECT_FALSE(isNewWhere(plain, cliffAt(51, 64)));
  EXPECT_TRUE(isNewWhere(plain, cliffAt(0, 64)));
  EXPECT_TRUE(isNewWhere(plain, [](Side side, const ProgramAtSize& one) {
    return (side == Side::Base ? 1 : 1.2) * static_cast<double>(100 + one.n % 64);
  }));
  const auto collidingAt = [](Affine base) {
    return [=](Side side, const ProgramAtSize& one) {
      return one.program[0].body[0].stride == (side == Side::Base ? base : Affine{2, -1}) ? 9e3
                                                                                          : 100;
    };
  };
  EXPECT_FALSE(isNewWhere(wide, collidingAt({1, -1})));
  EXPECT_TRUE(isNewWhere(wide, collidingAt({})));
}

} // namespace
} // namespace luaadv::tests
