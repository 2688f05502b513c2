#pragma once

#include "adversary/real/check/compare.hpp"

namespace luaadv {

/// Counts can be compared only if they were taken alike.
struct CountingMethod {
  std::vector<std::string> conditions; ///< Empty if nothing was counted.
  std::optional<Weighing> weighing;
};

/// A set of cases on one interpreter.
struct Survey {
  std::string interpreter; ///< Its version and path.
  std::vector<Measurement> cases;
  CountingMethod method;
};

/// An interpreter, and the rules that explain it if any do.
struct Build {
  Interpreter lua;
  std::optional<Rules> rules;
};

/// Measures the same case on another build, and as far up as it took to show a power.
Measurement measureBeside(const Measurement& measured, const Build& other, NamedCase subject);

/// What is compared with: a build, or else the cases that were saved.
struct Baseline {
  std::optional<Build> build;
  std::vector<Measurement> saved;
  CountingMethod method;
};

struct CheckedCase {
  Measurement now;
  Comparison change;
};

/// A change that time or the luck of string hashes could have made up is measured again, until two
/// measurements agree.
CheckedCase checkCase(const Build& build, const NamedCase& subject,
                      const std::optional<Baseline>& baseline, double tolerance);

} // namespace luaadv
