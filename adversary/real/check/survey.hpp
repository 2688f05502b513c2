#pragma once

#include "adversary/real/check/measure.hpp"
#include "adversary/real/interpreter/identify.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv {

/// A set of cases on one interpreter.
struct Survey {
  std::string interpreter; ///< Its version and path.
  std::vector<Measurement> cases;
};

/// What could be learnt of a build's rules.
struct Identification {
  std::optional<Identity> identity;
  std::string failure; ///< Why there is none.

  static Identification of(const Interpreter& lua);
  /// The rules, if they explain the build.
  std::optional<Rules> rules() const {
    return identity && identity->explained ? std::optional(identity->rules) : std::nullopt;
  }
};

Survey survey(const Interpreter& lua, const std::vector<NamedCase>& cases,
              const std::optional<Rules>& rules, const Budget& budget);

/// How one case changed against a baseline.
struct Comparison {
  std::vector<std::string> regressions;
  std::vector<std::string> improvements;
  std::string note; ///< Why nothing was compared.
};

/// Counts may differ by the share `tolerance` before they count as changed.
Comparison compare(const Measurement& now, const Survey& baseline, double tolerance);

} // namespace luaadv
