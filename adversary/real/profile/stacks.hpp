// Reads the paths of calls in a recording.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Who called a finding's line: on each path, the nearest line outside the folders that libraries
/// are installed in, or else the nearest of any.
std::vector<Caller> callersOf(const LineFinding& finding, const RunContext& context);

/// Each path of calls once, sorted by its frames. It has the cause of the finding that claims it.
std::vector<CallStack> callStacks(const std::vector<LineFinding>& findings,
                                  const RunContext& context);

} // namespace luaadv::real
