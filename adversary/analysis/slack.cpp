#include "adversary/analysis/slack.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::analysis {
namespace {

/// With no more memory, predictors and the first cache can still double a time.
constexpr double kLeastSlack = 2;
/// Tables of 50 MiB were seen at 4 times, of 170 MiB at 7, and one that gets fresh pages at each
/// rehash at 22.
constexpr double kBytesOfOneMore = 640 << 10;
constexpr double kMostUsualSlack = 24;
/// On a shared machine, a core can count on no cache but its own. A walk through a shuffled list
/// was seen at 11 times with 2 MiB more, at 25 with 4 MiB, and at 31 once it had levelled off.
constexpr double kBytesOfOwnCache = 512 << 10;
constexpr double kWorstSlack = 40;

} // namespace

Slack slackOfTime(std::optional<std::uint64_t> moreBytes) {
  if (!moreBytes) return {kMostUsualSlack, kMostUsualSlack};
  const auto more = static_cast<double>(*moreBytes);
  const double usual = std::min(kLeastSlack + std::sqrt(more / kBytesOfOneMore), kMostUsualSlack);
  return {usual, std::clamp(std::pow(more / kBytesOfOwnCache, 2), usual, kWorstSlack)};
}

} // namespace luaadv::analysis
