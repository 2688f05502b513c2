// Reads the paths of calls in a recording.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv {

/// For each path, the nearest line that is the user's own, or else the nearest of any.
std::vector<Caller> callersOf(const LineFinding& finding, const Setting& setting);

/// Each once, in order of their frames. A path has the cause of the finding that claims it.
std::vector<CallStack> callStacks(const std::vector<LineFinding>& findings, const Setting& setting);

} // namespace luaadv
