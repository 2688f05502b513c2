// Reads the paths of calls in a recording.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// For each path, the nearest line that is the user's own, or else the nearest of any.
std::vector<Caller> callersOf(const LineFinding& finding, const RunContext& context);

/// Each once, in order of their frames. A path has the cause of the finding that claims it.
std::vector<CallStack> callStacks(const std::vector<LineFinding>& findings,
                                  const RunContext& context);

} // namespace luaadv::real
