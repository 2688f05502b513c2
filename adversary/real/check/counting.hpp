// What --count adds to the cases that `check` has timed.
#pragma once

#include "adversary/real/check/survey.hpp"

namespace luaadv {

struct CountingOutcome {
  CountingMethod method;
  std::optional<std::string> whyNotCounted;
  std::optional<std::string> whyNotCompared; ///< With the baseline, if there is one.

  bool compared() const { return !whyNotCounted && !whyNotCompared; }
};

/// A saved count cannot be taken again, so it gets all the seeds that a comparison may want.
enum class CountsFor : std::uint8_t { Now, Saving };

/// Counts the instructions of each case that ran, and its bytes if those are not known exactly. Any
/// change against the baseline is added to its comparison.
CountingOutcome addCounts(std::span<CheckedCase> checked, std::span<const NamedCase> cases,
                          const Interpreter& lua, const std::optional<Baseline>& baseline,
                          double tolerance, CountsFor purpose, const Budget& budget);

} // namespace luaadv
