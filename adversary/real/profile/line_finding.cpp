#include "adversary/real/profile/line_finding.hpp"

#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

#include <cmath>

namespace luaadv::real {

double LineFinding::seconds() const {
  double nanoseconds = 0;
  for (const ClaimedPath& one : claims) nanoseconds += one.path->estimatedTime;
  return inSeconds(nanoseconds);
}

void LineFinding::claim(const PlacedTally& tally) {
  for (const probe::PathCost& path : tally.paths) claims.push_back({&tally, &path, path.caller});
}

bool RunContext::outweighsHeap(double bytes) const {
  return bytes >= profiling::kHeapsOfRegrowth * static_cast<double>(peakBytes);
}

std::string RunContext::tableName(const std::string& spelling) {
  constexpr std::string_view kOwnField = "self.";
  return spelling.starts_with(kOwnField) ? spelling.substr(kOwnField.size()) : spelling;
}

std::string RunContext::functionOf(const PlacedTally& tally) const {
  if (tally.function != 0 || !isCall(tally.activity)) return name(tally.function);
  if (tally.activity == probe::Activity::CollectorCall) return "collectgarbage";
  return lastCallIn(files.outlineAt(tally.place).tokensOn(tally.place.line));
}

std::span<const PlacedTally> RunContext::talliesOn(probe::Place first,
                                                   std::int32_t lastLine) const {
  return {std::ranges::lower_bound(tallies, first, {}, &PlacedTally::place),
          std::ranges::upper_bound(tallies, probe::Place{first.source, lastLine}, {},
                                   &PlacedTally::place)};
}

const PlacedTally* RunContext::tallyWith(probe::TallyId id) const {
  const auto found = std::ranges::find_if(
      tallies, [&](const PlacedTally& tally) { return std::ranges::count(tally.ids, id) > 0; });
  return found == tallies.end() ? nullptr : &*found;
}

std::string countText(double estimated, std::uint64_t traced) {
  constexpr double kNearlyAll = 1.01;
  if (estimated <= kNearlyAll * static_cast<double>(traced))
    return counted(traced, "time", "times");
  const double unit = std::pow(10, std::max(std::floor(std::log10(estimated)) - 1, 0.0));
  return "about " +
         counted(static_cast<std::uint64_t>(std::round(estimated / unit) * unit), "time", "times");
}

std::string tableText(const std::string& name, const std::string& otherwise) {
  return name.empty() ? otherwise : "`" + name + "`";
}

} // namespace luaadv::real
