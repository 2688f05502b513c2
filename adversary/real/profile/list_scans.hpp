// Finds the loops and calls that pass over a whole list each time, and fits advice to shifts.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Each claims the time of its lines and of what they call, which other findings may have too.
std::vector<LineFinding> findListScans(const RunContext& context);

/// Replaces the advice of each shift by what suits the use of its list. A search that comes before
/// one becomes a finding too, since it would undo the cure.
void fitAdviceToShifts(std::vector<LineFinding>& findings, const RunContext& context);

} // namespace luaadv::real
