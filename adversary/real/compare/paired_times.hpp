// Time, for what counts miss: caches, slow instructions and a JIT compiler.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/interpreter/cases.hpp"

namespace luaadv::real {

/// The placing of code alone moves a time by a quarter, so only this much is taken for a change.
inline constexpr double kLeastTimeRatio = 1.5;

/// It has a change if the times differ plainly however often they are taken in turn. `matters` is
/// asked of the first ratio, before any more time is spent.
Comparison compareTimes(const Both<Interpreter>& interpreters, const NamedCase& subject,
                        std::int64_t n, const std::function<bool(double)>& matters);

} // namespace luaadv::real
