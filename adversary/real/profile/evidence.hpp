// Names the cause of one tally's time, from the evidence that the probe gathered.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv {

/// `turnsOfLine` is about how often its line ran.
Explanation explainTally(const PlacedTally& tally, const Setting& setting, double turnsOfLine);

} // namespace luaadv
