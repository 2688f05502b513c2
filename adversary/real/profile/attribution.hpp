// Gives all of a run's time to findings, each part of it to one.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

std::vector<LineFinding> findingsOf(const RunContext& context);

} // namespace luaadv::real
