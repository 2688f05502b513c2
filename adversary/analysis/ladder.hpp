// Chooses the sizes at which to measure a cost: it doubles n until the growth is clear, or the
// plan's limits are reached.
#pragma once

#include "adversary/analysis/estimate.hpp"

#include <functional>
#include <limits>
#include <vector>

namespace luaadv::analysis {

/// How far a ladder may go. Effort is what a measurement takes, in the unit of `Rung::effort`, such
/// as seconds.
struct LadderPlan {
  std::int64_t first = 256;
  std::int64_t smallest = first;
  std::int64_t largest = std::numeric_limits<std::int64_t>::max() / 2;
  /// A small quadratic term shows only at a large n. So a ladder settles for less than a power only
  /// once it has reached this n, or one run has taken `ampleEffort`.
  std::int64_t reach = largest;
  double ampleEffort = std::numeric_limits<double>::infinity();
  double leastEffort = 0; ///< A power is believed only once a run has taken this much.
  /// No size is tried that is expected to take more, and all together take three times that.
  double mostEffort = std::numeric_limits<double>::infinity();
  /// What looks like a power may be a step that levels off just past `largest` or `mostEffort`.
  /// While a power is in doubt, both limits are this many times as high.
  std::int64_t overtime = 1;
};

/// Nothing if that size cannot be measured, which ends the ladder on that side. A noisy source may
/// be asked for a size again, and then gives the least that it has seen there.
using CostSource = std::function<std::optional<Rung>(std::int64_t n)>;

/// Doubles and halves n until the estimate is sure, or the plan allows no more. A caller that
/// watches other costs too can ask for larger sizes with `wantsMore`.
std::vector<Rung> climb(const CostSource& measure, const LadderPlan& plan,
                        const std::function<bool()>& wantsMore = {});

} // namespace luaadv::analysis
