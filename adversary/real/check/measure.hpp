#pragma once

#include "adversary/real/check/cases.hpp"
#include "adversary/real/check/time_ladder.hpp"
#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv {

/// A count over the runs at one size. Only string keys make the runs differ.
struct Spread {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
};

struct CountRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  Spread rehashes;
  Spread nodes;
  Spread peakBytes;
};

/// One case on one real interpreter.
struct Measurement {
  std::string name;
  std::string digest; ///< Of the case's text.
  std::optional<std::string> failure;
  bool crashed = false;                ///< The failure was the interpreter's own.
  std::optional<std::string> cutShort; ///< Why the ladder ends at a limit, if it does.
  bool listed = true; ///< Otherwise its operations are not known, and n stands for their number.
  bool stringKeys = false;
  std::vector<CountRung> counts; ///< Empty if the interpreter cannot be watched.
  std::vector<TimeRung> times;
  double controlSeconds = 0; ///< Of as many plain inserts as the last timed run has operations.
  /// Whether the build's rules give the same counts; unknown without rules or with string keys.
  std::optional<bool> matchesModel;
  /// The growth of `work` under the build's rules.
  std::optional<Growth> modelGrowth;

  Growth countGrowth() const;
  Growth timeGrowth() const { return growthOfTime(times); }
  /// The verdict, and whether `counts`, `time` or the `model` gave it.
  std::pair<Growth, std::string> growth() const;
  /// The time of an operation, over that of a plain insert; 0 if that is not known.
  double slowdown(const TimeRung& rung) const;
};

/// Runs a case up a ladder of sizes. A child's failure is recorded, not thrown. The ladder ends
/// sooner if its next size would not fit into `allowed`.
Measurement measure(const Interpreter& lua, const NamedCase& subject,
                    const std::optional<Rules>& rules, const Budget& allowed = {});

} // namespace luaadv
