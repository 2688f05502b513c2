// Shares all of a run's time out among findings, so that none is counted twice.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

std::vector<LineFinding> findingsOf(const RunContext& context);

} // namespace luaadv::real
