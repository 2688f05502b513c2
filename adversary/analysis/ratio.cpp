#include "adversary/analysis/ratio.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace luaadv::analysis {
namespace {

/// A compiler's choice of registers moves a count by about this much.
constexpr double kLeastChange = 0.01;
/// Student's t for 99% at seven seeds. A report has dozens of ratios, so 95% would cry wolf.
constexpr double kStandardErrors = 3.7;

} // namespace

bool Ratio::isChange() const {
  return seeds >= kSeedsForAChange &&
         std::abs(std::log(value)) > std::log1p(std::max(noise, kLeastChange));
}

std::size_t Ratio::seedsWanted(double tolerance) const {
  if (seeds < kSeedsAtFirst || alwaysNearOne) return kSeedsAtFirst;
  if (seeds < kSeedsForAChange) return kSeedsForAChange;
  const bool decided =
      std::abs(std::abs(std::log(value)) - std::log1p(tolerance)) >= std::log1p(noise);
  return decided ? seeds : std::min(seeds + kSeedsForAChange, kMostSeeds);
}

Ratio pairedRatio(std::span<const std::uint64_t> now, std::span<const std::uint64_t> before,
                  std::uint64_t trifle) {
  std::vector<double> logs;
  for (std::size_t seed = 0; seed < std::min(now.size(), before.size()); ++seed) {
    const auto [less, more] = std::minmax(now[seed], before[seed]);
    const auto floored = [&](std::uint64_t count) {
      return static_cast<double>(std::max({count, trifle, std::uint64_t{1}}));
    };
    logs.push_back(more - less <= trifle ? 0
                                         : std::log(floored(now[seed]) / floored(before[seed])));
  }
  if (logs.empty()) return {};
  const auto seeds = static_cast<double>(logs.size());
  const double mean = std::accumulate(logs.begin(), logs.end(), 0.0) / seeds;
  double squares = 0;
  for (const double one : logs) squares += (one - mean) * (one - mean);
  const double standardError = seeds > 1 ? std::sqrt(squares / (seeds - 1) / seeds) : 0;
  return {std::exp(mean), std::expm1(kStandardErrors * standardError), logs.size(),
          std::ranges::all_of(logs, [](double one) { return std::abs(one) < kLeastChange; })};
}

std::string ratioText(const Ratio& ratio) {
  const long tenths = std::lround(1000 * ratio.noise);
  const std::string noise =
      std::to_string(tenths / 10) + (tenths < 100 ? "." + std::to_string(tenths % 10) : "");
  return rounded(ratio.value) + "x" + (tenths == 0 ? "" : " ±" + noise + "%");
}

} // namespace luaadv::analysis
