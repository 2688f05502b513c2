#include "adversary/real/compare/compare.hpp"
#include "core/names.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

namespace luaadv::tests {
namespace {

using PerSize = std::function<double(double)>;

/// A case of n operations, each of which takes so many nanoseconds and allocates so many nodes.
Measurement measuredAs(const PerSize& nanoseconds, const PerSize& nodes) {
  Measurement measured;
  for (std::int64_t n = 256; n <= 16384; n *= 2) {
    const auto size = static_cast<double>(n);
    const auto ops = static_cast<std::uint64_t>(n);
    const auto total = static_cast<std::uint64_t>(size * nodes(size));
    measured.times.push_back({n, ops, 1e-9 * size * nanoseconds(size)});
    measured.counts.push_back({n, ops, {10, 10}, {total, total}, {1000, 1000}});
  }
  return measured;
}

PerSize always(double each) {
  return [each](double) { return each; };
}
double inProportion(double n) { return n; }
/// Slow at the powers of four times `slowSize`.
PerSize atEveryOther(std::uint64_t slowSize, double otherwise) {
  return [=](double n) {
    const int doublings =
        std::countr_zero(static_cast<std::uint64_t>(n)) - std::countr_zero(slowSize);
    return doublings % 2 == 0 ? n : otherwise;
  };
}

TEST(Comparisons, ACureIsAnImprovementAndItsReverseARegression) {
  const Measurement slow = measuredAs(inProportion, inProportion);
  const Measurement fast = measuredAs(always(50), always(2));
  EXPECT_EQ(compare(fast, slow, 0.1).textsOf(Effect::Better).at(0), "growth n^2 to n");
  EXPECT_EQ(compare(slow, fast, 0.1).textsOf(Effect::Worse).at(0), "growth n to n^2");
}

TEST(Comparisons, KeysThatOverflowANarrowBuildAreNoImprovement) {
  const Measurement wide = measuredAs(inProportion, inProportion);
  Measurement narrow = measuredAs(always(50), always(2));
  narrow.numbers = Numbers::Narrow;
  EXPECT_FALSE(compare(narrow, wide, 0.1).textsOf(Effect::Better).empty());
  narrow.numbers = Numbers::TooNarrow;
  EXPECT_TRUE(compare(narrow, wide, 0.1).textsOf(Effect::Better).empty());
  EXPECT_TRUE(compare(wide, narrow, 0.1).textsOf(Effect::Worse).empty());
  EXPECT_EQ(compare(narrow, wide, 0.1).answer.why,
            "its keys overflow the 32-bit numbers of this build");
  const NamedCase ids = namedCase("", "n = tonumber((...)) or 1 t = {} t[n * 65536] = 1");
  EXPECT_FALSE(hasWideKeys(ids, 32767));
  EXPECT_TRUE(hasWideKeys(ids, 32768));
}

TEST(Comparisons, QuadraticAtEveryOtherDoublingIsStillQuadratic) {
  const Measurement slow = measuredAs(inProportion, inProportion);
  const Measurement fast = measuredAs(always(50), always(2));
  for (const std::uint64_t slowSize : {8192U, 16384U}) {
    const Measurement patchy = measuredAs(atEveryOther(slowSize, 50), atEveryOther(slowSize, 2));
    EXPECT_EQ(patchy.growth().text(), "n^2") << slowSize;
    EXPECT_TRUE(compare(patchy, slow, 0.1).textsOf(Effect::Better).empty()) << slowSize;
    EXPECT_FALSE(compare(patchy, fast, 0.1).textsOf(Effect::Worse).empty()) << slowSize;
  }
}

TEST(Comparisons, UnclearIsNoImprovement) {
  Measurement cut = measuredAs(always(50), always(0));
  cut.times.resize(2);
  ASSERT_EQ(cut.growth().text(), "unclear");
  EXPECT_TRUE(
      compare(cut, measuredAs(inProportion, always(0)), 0.1).textsOf(Effect::Better).empty());
}

TEST(Comparisons, AFewNodesMoreAreNoRegression) {
  const auto withNodes = [](double total) {
    return measuredAs(always(50), [total](double n) { return total / n; });
  };
  EXPECT_TRUE(compare(withNodes(8), withNodes(1), 0.1).textsOf(Effect::Worse).empty());
  EXPECT_EQ(compare(withNodes(8192), withNodes(1024), 0.1).textsOf(Effect::Worse).size(), 1);
}

TEST(Comparisons, ASlowerProgramThatIgnoresItsSizeIsNotCleared) {
  const auto taking = [](double milliseconds) {
    Measurement measured = measuredAs([=](double n) { return 1e6 * milliseconds / n; }, always(0));
    measured.counts.clear();
    return measured;
  };
  EXPECT_EQ(compare(taking(178), taking(14), 0.1).answer.why,
            "it takes longer, but its time does not depend on n; add --count");
  EXPECT_EQ(compare(taking(15), taking(14), 0.1).answer.why, "");
}

TEST(Comparisons, AnUnclearTopCountsOnlyNearTheSizesOfTheBaseline) {
  const auto doublingAt = [](std::int64_t top) {
    Measurement measured;
    for (std::int64_t n = 256; n <= top; n *= 2)
      measured.times.push_back(
          {n, static_cast<std::uint64_t>(n), (n == top ? 4e-7 : 2e-7) * static_cast<double>(n)});
    EXPECT_EQ(measured.growth().text(), "unclear");
    return measured;
  };
  Measurement old = measuredAs(always(50), always(0));
  old.counts.clear();
  for (const std::int64_t top : {16384, 32768, 65536})
    EXPECT_EQ(compare(doublingAt(top), old, 0.1).answer.outcome, Outcome::Open) << top;
  EXPECT_EQ(compare(doublingAt(262144), old, 0.1).answer.outcome, Outcome::Passed);
}

TEST(Comparisons, ASquarePastTheSizesOfAnOldBaselineIsOpen) {
  const PerSize faint = [](double n) { return 100 + n / 1000; };
  Measurement now = measuredAs(faint, always(0));
  for (std::int64_t n = 32768; n <= 1 << 23; n *= 2) {
    const auto size = static_cast<double>(n);
    now.times.push_back({n, static_cast<std::uint64_t>(n), 1e-9 * size * faint(size)});
  }
  const Measurement old = measuredAs(faint, always(0));
  ASSERT_EQ(now.growth().text(), "n^2");
  ASSERT_EQ(old.growth().text(), "n");
  EXPECT_TRUE(compare(now, old, 0.1).textsOf(Effect::Worse).empty());
  EXPECT_EQ(compare(now, old, 0.1).answer.outcome, Outcome::Open);
}

TEST(Comparisons, ATimeOutIsAHangOnlyIfTheBaselineIsFarFromIt) {
  const auto failsAgainst = [](double baselineSeconds) {
    Measurement now{.failure = "hung", .end = ChildResult::End::TimedOut, .lastSize = 256};
    excuseTimeOut(now, {.times = {{256, 256, baselineSeconds}}}, 20);
    return now.failure.has_value();
  };
  EXPECT_FALSE(failsAgainst(17.7));
  EXPECT_TRUE(failsAgainst(0.5));
}

TEST(Comparisons, ATimeOutIsSlownessOnlyAfterSizesThatWereSlow) {
  EXPECT_GE(Measurement({.times = {{256, 256, 0.5}}}).mostSecondsAt(512), 10);
  EXPECT_LT(Measurement({.times = {{256, 256, 0.001}, {512, 512, 0.002}}}).mostSecondsAt(1024), 10);
  EXPECT_LT(Measurement().mostSecondsAt(256), 10);
}

TEST(Comparisons, ASlowerMachineIsNoRegression) {
  const Comparison change =
      compare(measuredAs(always(500), always(2)), measuredAs(always(50), always(2)), 0.1);
  EXPECT_TRUE(change.textsOf(Effect::Worse).empty());
  EXPECT_EQ(change.answer.why, "");
}

/// With a cost for each n from each source, where it is given, up to that source's usual size.
std::string readingOf(const PerSize& work, const PerSize& instructions, const PerSize& nanoseconds,
                      std::int64_t countedUpTo = 2048) {
  Measurement measured;
  for (std::int64_t n = 16; n <= 65536; n *= 2) {
    const auto size = static_cast<double>(n);
    const auto ops = static_cast<std::uint64_t>(n);
    const auto total = [&](const PerSize& each) {
      return static_cast<std::uint64_t>(size * each(size));
    };
    if (work) measured.modelled.push_back({n, ops, total(work), 0});
    if (instructions && n <= countedUpTo)
      measured.instructions.sizes[n].bySeed = {total(instructions)};
    if (n >= 256)
      measured.times.push_back({n, ops, 1e-9 * size * nanoseconds(size), 0, {400 * ops, 1}});
  }
  const auto [source, estimate] = measured.reading();
  return estimate.growth.text() + " by " + nameOf(kSourceNames, source) +
         (estimate.isSure() ? "" : "?");
}

TEST(Growths, ComeFromTheMostExactSourceThatNoOtherRefutes) {
  const PerSize logarithmic = [](double n) { return 100 * std::log2(n); };
  const PerSize endingRise = [](double n) { return std::min(n, 4096.0); };
  const PerSize hiddenSquare = [](double n) { return 7000 + 2.5 * n; };
  EXPECT_EQ(readingOf(inProportion, hiddenSquare, hiddenSquare, 256), "n^2 by model");
  EXPECT_EQ(readingOf(endingRise, endingRise, always(500)), "n by model");
  EXPECT_EQ(readingOf({}, endingRise, always(500)), "n by time");
  EXPECT_EQ(readingOf({}, logarithmic, always(50), 16384), "n log n by instructions");
  // The build does work that the model does not know of, or saves some that it counts.
  EXPECT_EQ(readingOf(always(3), inProportion, inProportion), "n^2 by instructions");
  EXPECT_EQ(readingOf(always(3), {}, inProportion), "n^2 by time");
  EXPECT_EQ(readingOf(inProportion, {}, always(50)), "n by time?");
  // What caches may explain refutes nothing, but leaves a doubt.
  EXPECT_EQ(readingOf(always(3), {}, [](double n) { return 1000 + 12'000 * n / 65536; }),
            "n by model?");
  EXPECT_EQ(readingOf({}, always(4000), [](double n) { return 1000 + 12'000 * n / 65536; }),
            "n^2 by time?");
}

} // namespace
} // namespace luaadv::tests
