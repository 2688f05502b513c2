// What --count adds to the cases that `check` has timed.
#pragma once

#include "adversary/real/check/check.hpp"

namespace luaadv::real {

struct CountingOutcome {
  CountingMethod method;                     ///< Its `conditions` are empty if nothing was counted.
  std::optional<std::string> whyNotCompared; ///< Why no case was counted or compared.
};

/// Counts that are saved, or compared with saved ones, cannot be topped up later. So they get all
/// the seeds that a comparison may want.
enum class CountsFor : std::uint8_t { ThisRun, SavedBaseline };

/// Counts the instructions and the bytes of each case, and compares them with the baseline.
CountingOutcome addCounts(std::span<CheckedCase> checked, std::span<const NamedCase> cases,
                          const Interpreter& lua, const Baseline& baseline, double tolerance,
                          CountsFor purpose, const Budget& budget);

} // namespace luaadv::real
