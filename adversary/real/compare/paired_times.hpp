// Compares times between two builds, for what counts miss: caches, slow instructions and a JIT
// compiler.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/interpreter/cases.hpp"

namespace luaadv::real {

/// The placing of code alone moves a time by a quarter, so only this much is taken for a change.
inline constexpr double kLeastTimeRatio = 1.5;

/// Reports a change only if both the least and the mean of ten alternating runs differ by
/// kLeastTimeRatio. `matters` is given the first ratio, and may save the other runs.
Comparison compareTimes(const Both<Interpreter>& interpreters, const NamedCase& subject,
                        std::int64_t n, const std::function<bool(double)>& matters);

} // namespace luaadv::real
