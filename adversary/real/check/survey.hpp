#pragma once

#include "adversary/real/check/measure.hpp"
#include "adversary/real/interpreter/identify.hpp"
#include "adversary/support/budget.hpp"

#include <algorithm>
#include <array>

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

/// The two ladders' rungs at the largest size that both have.
template <class Rung>
std::optional<std::pair<Rung, Rung>> commonTop(const std::vector<Rung>& a,
                                               const std::vector<Rung>& b) {
  for (auto rung = a.rbegin(); rung != a.rend(); ++rung)
    if (const auto other = std::ranges::find(b, rung->n, &Rung::n); other != b.end())
      return std::pair{*rung, *other};
  return std::nullopt;
}

/// One measure of a case that differs from the baseline's.
struct Difference {
  enum class Measure : std::uint8_t { Time, Rehashes, Nodes, PeakBytes, Bytes };
  enum class Aspect : std::uint8_t { Amount, Growth };
  Aspect aspect = Aspect::Amount;
  Measure measure = Measure::Time; ///< The one that showed it.
  std::string text;                ///< `rehashes 5 to 8`
};

/// The exact counts that are compared, in the order in which they are reported.
struct CountMeasure {
  Difference::Measure measure;
  const char* name;
  Spread CountRung::* field;
};
inline constexpr std::array kCountMeasures = {
    CountMeasure{Difference::Measure::Rehashes, "rehashes", &CountRung::rehashes},
    CountMeasure{Difference::Measure::Nodes, "nodes", &CountRung::nodes},
    CountMeasure{Difference::Measure::PeakBytes, "peak bytes", &CountRung::peakBytes}};

/// How one case changed against a baseline.
struct Comparison {
  std::vector<Difference> regressions;
  std::vector<Difference> improvements;
  std::string note;                  ///< Why nothing was compared.
  std::optional<Measurement> before; ///< What it was compared with, if it was.
};

/// Counts may differ by the share `tolerance` before they count as changed.
Comparison compare(const Measurement& now, const Survey& baseline, double tolerance);

} // namespace luaadv
