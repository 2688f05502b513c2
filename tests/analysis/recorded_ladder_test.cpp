// The estimator on ladders that were measured, from tests/data/ladders.txt.
#include "adversary/analysis/estimate.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

namespace luaadv {
namespace {

TEST(RecordedLadders, GetAVerdictThatIsTrueOfTheirProgram) {
  const auto lines = splitText(readFile(sourcePath("tests/data/ladders.txt")), '\n');
  ASSERT_GT(lines.size(), 20);
  for (const std::string& line : lines) {
    if (line.starts_with('#')) continue;
    std::istringstream words(line);
    std::string name;
    std::string allowed;
    std::int64_t n = 0;
    words >> name >> allowed >> n;
    std::vector<Rung> rungs;
    for (std::string word; words >> word; n *= 2) {
      const auto parts = splitText(word, '/');
      RunConditions conditions;
      if (parts.size() > 1) conditions = {std::stoull(parts[1]) << 10, std::stod(parts[2])};
      rungs.push_back(
          timedRung(n, static_cast<double>(n), std::stod(parts[0]) / 1000, 0, conditions));
    }
    const std::string growth = estimateGrowth(rungs).growth.text();
    EXPECT_EQ(std::ranges::count(splitText(allowed, ','), growth), 1) << name << ": " << growth;
  }
}

} // namespace
} // namespace luaadv
