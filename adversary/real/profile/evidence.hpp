// Names the cause of one tally's time, from the evidence that the probe gathered.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// `turnsOfLine` is about how often its line ran.
Explanation explainTally(const PlacedTally& tally, const RunContext& context, double turnsOfLine);

} // namespace luaadv::real
