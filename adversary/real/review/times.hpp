// Time, beside the counts. It shows what they miss: caches, slow instructions and compiled code.
#pragma once

#include "adversary/real/review/costs.hpp"

namespace luaadv::real {

inline constexpr const char* kTime = "time";

/// The cases whose time has changed beyond doubt (paired_times.hpp), though no count says so. Once
/// the counts have shown a gain, a gain in time is not looked for, so that the report stays the
/// same.
std::vector<PlacedChange> changesOfTime(const Instruments& instruments, const CaseCosts& costs,
                                        const Budget& budget, Verdict& verdict);

/// Times both sides of each change that is past the tolerance. That decides nothing.
void addSeconds(std::vector<PlacedChange>& changes, const Instruments& instruments,
                const Budget& budget);

} // namespace luaadv::real
