// What --count adds to the cases that `check` has timed.
#pragma once

#include "adversary/real/check/check.hpp"

namespace luaadv::real {

struct CountingOutcome {
  CountingMethod method;                     ///< It has no conditions if nothing was counted.
  std::optional<std::string> whyNotCompared; ///< Or counted, for any case.
};

/// A saved count cannot be taken again, so it gets all the seeds that a comparison may want.
enum class CountsFor : std::uint8_t { ThisRun, SavedBaseline };

/// Answers for the instructions and the bytes of each case.
CountingOutcome addCounts(std::span<CheckedCase> checked, std::span<const NamedCase> cases,
                          const Interpreter& lua, const Baseline& baseline, double tolerance,
                          CountsFor purpose, const Budget& budget);

} // namespace luaadv::real
