// Explains the rehashes that any growing table needs.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// The name of the rehashed table: as the probe found it, or else as the line spells it.
std::string rehashedTable(const PlacedTally& tally, const RunContext& context);
/// Explains all such rehashes on one line: as one fill, as tables that are filled again and again
/// (`regrown`, if they make four times what the heap ever holds), or as keys that come and go.
Explanation explainGrowth(const std::vector<const PlacedTally*>& rehashes,
                          const RunContext& context);

} // namespace luaadv::real
