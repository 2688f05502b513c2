#include "adversary/real/check/survey.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"

namespace luaadv {
namespace {

bool mayBeChance(const Measurement& now, const Comparison& change) {
  const auto& changes = change.regressions.empty() ? change.improvements : change.regressions;
  return !changes.empty() && std::ranges::all_of(changes, [&](const Difference& difference) {
    return now.stringKeys || difference.measure == Difference::Measure::Time;
  });
}

bool agree(const Comparison& a, const Comparison& b) {
  return a.regressions.empty() == b.regressions.empty() &&
         (!a.regressions.empty() || a.improvements.empty() == b.improvements.empty());
}

} // namespace

Survey survey(const Build& build, const std::vector<NamedCase>& cases, const Budget& budget) {
  return {build.lua.label(), parallelMap(cases.size(), budget.jobs, [&](std::size_t at) {
            budget.progress(build.lua.path() + ": " + cases[at].name);
            if (budget.expired())
              return Measurement{cases[at].name, digestOf(cases[at].text), "to run within --time"};
            return measure(build.lua, cases[at], build.rules);
          })};
}

std::vector<Comparison> compareSurveys(const Build& build, const std::vector<NamedCase>& cases,
                                       Survey& now, const Baseline& baseline, double tolerance,
                                       const Budget& budget) {
  return parallelMap(cases.size(), budget.jobs, [&](std::size_t at) -> Comparison {
    Measurement& measured = now.cases[at];
    const auto old = std::ranges::find_if(baseline.survey.cases, [&](const Measurement& one) {
      return validUtf8(one.name) == validUtf8(measured.name);
    });
    if (old == baseline.survey.cases.end())
      return {.note = measured.failure ? "" : "not in the baseline"};
    const auto again = [&] {
      budget.progress("measuring " + measured.name + " again");
      measured = measure(build.lua, cases[at], build.rules);
      const auto& other = baseline.build;
      return compare(measured, other ? measure(other->lua, cases[at], other->rules) : *old,
                     tolerance);
    };
    Comparison first = compare(measured, *old, tolerance);
    if (!mayBeChance(measured, first) || budget.expired()) return first;
    Comparison second = again();
    return agree(first, second) ? second : again();
  });
}

} // namespace luaadv
