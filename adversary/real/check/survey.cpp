#include "adversary/real/check/survey.hpp"

#include "adversary/support/format.hpp"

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

Measurement measureBeside(const Measurement& measured, const Build& other, NamedCase subject) {
  if (measured.byTime().growth.isPower()) {
    subject.timing.reach = measured.times.back().n;
    subject.timing.ampleEffort = subject.timing.mostEffort;
  }
  return measure(other.lua, subject, other.rules);
}

CheckedCase checkCase(const Build& build, const NamedCase& subject,
                      const std::optional<Baseline>& baseline, double tolerance) {
  const auto once = [&]() -> CheckedCase {
    Measurement now = measure(build.lua, subject, build.rules);
    if (!baseline) return {now, {.note = now.unfinished() ? kOutOfTime : ""}};
    const auto& other = baseline->build;
    const auto saved = std::ranges::find_if(baseline->saved, [&](const Measurement& one) {
      return validUtf8(one.name) == validUtf8(now.name);
    });
    if (!other && saved == baseline->saved.end())
      return {now, {.note = now.failure ? "" : "not in the baseline"}};
    const Measurement before = other ? measureBeside(now, *other, subject) : *saved;
    excuseTimeOut(now, before, build.lua.limits().seconds);
    return {now, compare(now, before, tolerance)};
  };
  CheckedCase first = once();
  if (!mayBeChance(first.now, first.change)) return first;
  CheckedCase second = once();
  return agree(first.change, second.change) ? second : once();
}

} // namespace luaadv
