// The tables that only grew, and those that kept their memory when they were emptied.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Largest first. They claim no time.
std::vector<LineFinding> findGrowingTables(const RunContext& context);
std::vector<LineFinding> findKeptMemory(const RunContext& context);

} // namespace luaadv::real
