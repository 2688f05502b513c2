// The rehashes that tables ordinarily need.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Its name as a look found it, or else as the line spells it.
std::string rehashedTable(const PlacedTally& tally, const RunContext& context);
/// Of all such rehashes on one line: one fill, the same tables filled again and again, or keys that
/// come and go.
Explanation explainGrowth(const std::vector<const PlacedTally*>& rehashes,
                          const RunContext& context);

} // namespace luaadv::real
