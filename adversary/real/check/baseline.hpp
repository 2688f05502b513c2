// The file that `check --save` writes and `--baseline` reads.
#pragma once

#include "adversary/real/measure/measurement.hpp"
#include "adversary/support/json.hpp"

namespace luaadv::real {

/// How the counts were taken. Two can be compared only if this is the same.
struct CountingMethod {
  std::vector<std::string> conditions; ///< The versions of the tools. Empty if nothing was counted.
  std::optional<Weighing> weighing;
  Ballast ballast = Ballast::BytesAndStrings;

  bool operator==(const CountingMethod&) const = default;
};

/// A set of cases on one interpreter.
struct Survey {
  std::string interpreter; ///< Its version and path.
  std::vector<Measurement> cases;
  CountingMethod method;
};

/// What was measured, as both `--json` and a baseline file hold it.
Json measurementJson(const Measurement& measurement);

/// A case that failed or was not finished is no result, and is left out.
std::string baselineText(Survey survey);
/// Throws InputError for a file that is no baseline, or of a later format.
Survey parseBaseline(std::string text);

} // namespace luaadv::real
