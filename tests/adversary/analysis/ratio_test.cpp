#include "adversary/analysis/ratio.hpp"
#include "core/random.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

using Samples = std::vector<std::uint64_t>;
constexpr double kUsualTolerance = 0.1;

/// Draws seeds as a comparison does, of counts whose luck moves them by up to `spread`.
Ratio settledRatio(double truth, double spread, Random& random) {
  const auto draw = [&](double scale) {
    return static_cast<std::uint64_t>(
        1e6 * scale * (1 + spread * static_cast<double>(random.between(-1000, 1000)) / 1000));
  };
  Samples now;
  Samples before;
  for (Ratio ratio;; ratio = pairedRatio(now, before, 0)) {
    const std::size_t wanted = ratio.seedsWanted(kUsualTolerance);
    if (wanted <= now.size()) return ratio;
    while (now.size() < wanted) {
      now.push_back(draw(truth));
      before.push_back(draw(1));
    }
  }
}

TEST(Ratios, AreNoChangeFromFewSeedsOrBelowATrifle) {
  EXPECT_FALSE(pairedRatio(Samples(5, 200), Samples(5, 100), 0).isChange());
  EXPECT_TRUE(pairedRatio(Samples(6, 200), Samples(6, 100), 0).isWorse(kUsualTolerance));
  EXPECT_TRUE(pairedRatio(Samples(6, 100), Samples(6, 200), 0).isBetter(kUsualTolerance));
  EXPECT_FALSE(pairedRatio(Samples(6, 200), Samples(6, 100), 100).isChange());
  EXPECT_EQ(ratioText(pairedRatio(Samples(6, 139), Samples(6, 100), 0)), "1.39x");
  EXPECT_EQ(ratioText({0.5, 0.012}), "0.50x ±1.2%");
}

TEST(Ratios, OfLuckAloneAreHardlyEverWorseAndOfARealRiseAlwaysAre) {
  constexpr int kTrials = 1000;
  Random random(testSeed());
  for (const auto& [spread, mostAlarms] : {std::pair{0.05, 0}, {0.5, kTrials / 100}}) {
    int alarms = 0;
    for (int trial = 0; trial < kTrials; ++trial)
      alarms += settledRatio(1, spread, random).isWorse(kUsualTolerance) ? 1 : 0;
    EXPECT_LE(alarms, mostAlarms) << spread;
  }
  for (int trial = 0; trial < kTrials; ++trial)
    ASSERT_TRUE(settledRatio(1.2, 0.05, random).isWorse(kUsualTolerance));
}

} // namespace
} // namespace luaadv::tests
