// The tables that only grew, and those that kept their memory when they were emptied.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv {

/// Largest first. They claim no time.
std::vector<LineFinding> findGrowingTables(const Setting& setting);
std::vector<LineFinding> findKeptMemory(const Setting& setting);

} // namespace luaadv
