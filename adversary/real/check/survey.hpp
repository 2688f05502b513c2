#pragma once

#include "adversary/real/check/compare.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv {

/// A set of cases on one interpreter.
struct Survey {
  std::string interpreter; ///< Its version and path.
  std::vector<Measurement> cases;
};

/// An interpreter, and the rules that explain it if any do.
struct Build {
  const Interpreter& lua;
  std::optional<Rules> rules;
};

Survey survey(const Build& build, const std::vector<NamedCase>& cases, const Budget& budget);

/// What is compared with: its measurements and, unless they come from a file, its build.
struct Baseline {
  Survey survey;
  std::optional<Build> build;
};

/// One comparison for each case of `now`. A change that time or the luck of string hashes could
/// have made up is measured again, until two measurements agree; `now` gets the last.
std::vector<Comparison> compareSurveys(const Build& build, const std::vector<NamedCase>& cases,
                                       Survey& now, const Baseline& baseline, double tolerance,
                                       const Budget& budget);

} // namespace luaadv
