// Names the cause of one tally's time, from the evidence that the probe gathered.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv {

/// `turnsOfLine` is about how often its line ran.
Explanation explainTally(const PlacedTally& tally, const Setting& setting, double turnsOfLine);
/// Of a line's rehashes that only make tables larger: one fill, or the same ones again and again.
Explanation explainGrowth(const std::vector<const PlacedTally*>& rehashes, const Setting& setting);

} // namespace luaadv
