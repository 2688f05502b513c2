// Tells how a cost grows with n, for every command. The cost is measured on a *ladder* of sizes,
// each twice the last, and each measurement is a *rung*. It may be an exact count or a time.
#pragma once

#include "adversary/analysis/growth.hpp"

#include <optional>
#include <span>

namespace luaadv::analysis {

/// What is known of the machine during a timed run.
struct RunConditions {
  /// The memory that the run touched, counted by page faults. It limits how much of a slowdown
  /// caches can explain.
  std::optional<std::uint64_t> touchedBytes;
  std::optional<double> pace; ///< The time that a fixed loop took meanwhile on the same core.

  /// A time in units that do not depend on how fast the core happened to be.
  double paced(double seconds) const { return seconds / pace.value_or(1); }
};

/// One measurement. The defaults are those of an exact count.
struct Rung {
  std::int64_t n = 0;
  double size = 0; ///< What the cost is a function of: n, or the number of operations.
  double cost = 0;
  double effort = 0; ///< What measuring it took, in the unit of the ladder's plan.
  double noise = 0;  ///< The usual error of `cost`, as a share of it.
  RunConditions conditions;
};

/// The rung of an exact count, which may be 0, against the number of operations.
Rung countedRung(std::int64_t n, double operations, double count, double effort);
/// The rung of the number of operations itself, against n.
Rung operationsRung(std::int64_t n, std::uint64_t operations);
/// The rung of a CPU time, on a clock with steps of `tick`.
Rung timedRung(std::int64_t n, double size, double seconds, double tick, RunConditions conditions);

enum class Confidence : std::uint8_t {
  None,   ///< The growth is unclear.
  Likely, ///< It explains the ladder best, but another is not ruled out.
  Sure,
};

/// Why a growth is unclear.
enum class Doubt : std::uint8_t { None, TooFewSizes, Flat, Steepening, Irregular };

struct Estimate {
  Growth growth;
  Confidence confidence = Confidence::None;
  Doubt doubt = Doubt::None;
  std::int64_t upTo = 0; ///< The largest n. Nothing is claimed beyond it.
  /// At some size an operation cost far more than the machine can explain.
  bool peaks = false;

  bool isSure() const { return confidence == Confidence::Sure; }
};

inline constexpr std::size_t kFewestRungs = 4;

/// The rungs are in order, and each has about twice the n of the one before.
Estimate estimateGrowth(std::span<const Rung> rungs);

} // namespace luaadv::analysis
