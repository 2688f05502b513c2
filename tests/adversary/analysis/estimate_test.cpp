#include "adversary/analysis/estimate.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace luaadv::tests {
namespace {

struct RecordedLadder {
  std::string name;
  std::vector<std::string> verdicts; ///< Those that are right.
  std::vector<Rung> rungs;

  bool allows(const std::string& growth) const { return std::ranges::count(verdicts, growth) > 0; }
};

std::vector<RecordedLadder> recordedLadders() {
  std::vector<RecordedLadder> ladders;
  for (const std::string& line : splitText(readFile(sourcePath("tests/data/ladders.txt")), '\n')) {
    if (line.starts_with('#')) continue;
    std::istringstream words(line);
    RecordedLadder& ladder = ladders.emplace_back();
    std::string allowed;
    std::int64_t n = 0;
    words >> ladder.name >> allowed >> n;
    ladder.verdicts = splitText(allowed, ',');
    for (std::string word; words >> word; n *= 2) {
      const auto parts = splitText(word, '/');
      RunConditions conditions;
      if (parts.size() > 1) conditions = {std::stoull(parts[1]) << 10, std::stod(parts[2])};
      ladder.rungs.push_back(
          timedRung(n, static_cast<double>(n), std::stod(parts[0]) / 1000, 0, conditions));
    }
  }
  EXPECT_GT(ladders.size(), 20);
  return ladders;
}

TEST(RecordedLadders, GetAVerdictThatIsTrueOfTheirProgram) {
  for (const RecordedLadder& ladder : recordedLadders()) {
    const std::string growth = estimateGrowth(ladder.rungs).growth.text();
    EXPECT_TRUE(ladder.allows(growth)) << ladder.name << ": " << growth;
  }
}

TEST(RecordedLadders, OfALinearProgramAreNoSurePowerWhereverTheyAreCut) {
  for (const RecordedLadder& ladder : recordedLadders())
    for (std::size_t count = 1; ladder.allows("n") && count <= ladder.rungs.size(); ++count) {
      const Estimate cut = estimateGrowth(std::span(ladder.rungs).first(count));
      EXPECT_FALSE(cut.growth.isPower() && cut.isSure()) << ladder.name << " up to " << cut.upTo;
    }
}

std::string growthOf(double (*cost)(double), int sizes = 7) {
  std::vector<Rung> points;
  points.reserve(static_cast<std::size_t>(sizes));
  for (int step = 0; step < sizes; ++step)
    points.push_back(
        countedRung(256 << step, std::ldexp(256, step), cost(std::ldexp(256, step)), 0));
  return estimateGrowth(points).growth.text();
}

TEST(Growth, TellsTheShapesApartBehindALinearTerm) {
  EXPECT_EQ(growthOf([](double n) { return 7 * n - 100; }), "n");
  EXPECT_EQ(growthOf([](double) { return 50.0; }), "n");
  EXPECT_EQ(growthOf([](double n) { return n * std::log2(n) / 4 + 20 * n; }), "n log n");
  EXPECT_EQ(growthOf([](double n) { return n * std::sqrt(n) + 9 * n; }), "n^1.5");
  EXPECT_EQ(growthOf([](double n) { return n * n / 100 + 30 * n; }), "n^2");
}

TEST(Growth, SaysWhenItIsUnclear) {
  EXPECT_EQ(growthOf([](double n) { return n * n; }, 3), "unclear");
  EXPECT_EQ(growthOf([](double n) { return n == 8192 ? 50 * n : n; }), "unclear");
}

} // namespace
} // namespace luaadv::tests
