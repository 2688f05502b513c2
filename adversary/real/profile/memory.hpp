// Finds the tables that only grew, and those that kept their memory when they were emptied.
//
// A table is `growing` if it never shrank, keeps 1 MB alive, and was not seen to be collected. It
// must have doubled after the first 30% of the run, and not all in one burst. Its bytes are its two
// parts, and what a sample of its entries do not share. It is slow, whatever its time, if it keeps
// 10 MB alive and its keys are cdata, or it is weak and cannot be cleared, or it is a cache in
// which 95% of the traced lookups miss.
//
// A table is `memory-kept` if it can still be reached after two collections in a row, has a key in
// fewer than one place in 64, and is not freed before the last fifth of the run.
//
// Tables with the same line and name make one site, with their keys and bytes added up.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// Largest first. They claim no time.
std::vector<LineFinding> findGrowingTables(const RunContext& context);
std::vector<LineFinding> findKeptMemory(const RunContext& context);

} // namespace luaadv::real
