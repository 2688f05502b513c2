// Finds the loops and calls that pass over a whole list each time, and fits advice to shifts.
//
// A loop is a scan only if its text and its trace agree. By its text it searches, keeps the best
// element, counts or copies, and does nothing else. By its trace it mostly makes over 64 turns for
// that caller, and a search matches under a tenth of them. A count or a copy also needs a list
// whose length changes. One pass over each of many lists is no scan. Ever longer lists count as
// copies of one only if the program allocates four times what the heap ever holds. A loop that
// multiplies or divides may be doing needed work, so it is advice at most. For `table.sort` and
// `table.concat`, the calls must meet the same list again.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Each finding claims the time of its lines and of what they call, even if another finding has it
/// too.
std::vector<LineFinding> findListScans(const RunContext& context);

/// Replaces the advice of each shift by what suits the use of its list. A search that comes before
/// one becomes a finding too, since it would undo the cure.
void fitAdviceToShifts(std::vector<LineFinding>& findings, const RunContext& context);

} // namespace luaadv::real
