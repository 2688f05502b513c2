// `check`: compares a build with a baseline, case by case.
#pragma once

#include "adversary/real/check/baseline.hpp"
#include "adversary/real/compare/compare.hpp"

#include <variant>

namespace luaadv::real {

/// What a build is compared with: nothing, another build, or what was saved of one.
using Baseline = std::variant<std::monostate, Build, Survey>;

struct CheckedCase {
  Measurement now;
  std::optional<Measurement> before; ///< What it was compared with, if it was.
  Comparison run;                    ///< Of its growth and its allocations.
  Comparison instructions;           ///< Only with --count.
  Comparison bytes;                  ///< Likewise.
};

/// Measures and compares one case. A result that rests on time or on string hashes could be chance,
/// so it has to show in two of three measurements.
CheckedCase checkCase(const Build& build, const NamedCase& subject, const Baseline& baseline,
                      double tolerance);

} // namespace luaadv::real
