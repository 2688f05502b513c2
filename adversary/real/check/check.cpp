#include "adversary/real/check/check.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::real {
namespace {

bool mayBeChance(const CheckedCase& one) {
  const Comparison& run = one.run;
  if (run.answer.is(Outcome::Open)) return one.now.isComplete();
  const Effect deciding = run.answer.is(Outcome::Failed) ? Effect::Worse : Effect::Better;
  return !run.textsOf(deciding).empty() &&
         std::ranges::all_of(run.changes, [&](const CostChange& change) {
           return change.effect != deciding || one.now.stringKeys ||
                  change.measure == Measure::Time;
         });
}

bool agree(const Comparison& a, const Comparison& b) {
  return a.answer.outcome == b.answer.outcome &&
         (!a.answer.is(Outcome::Passed) || a.changes.empty() == b.changes.empty());
}

CheckedCase checkOnce(const Build& build, const NamedCase& subject, const Baseline& baseline,
                      double tolerance) {
  CheckedCase one{measure(build, subject)};
  one.run.answer = answerOn(one.now);
  if (const auto* other = std::get_if<Build>(&baseline))
    std::tie(one.before, one.run) = compareWith(*other, one.now, build, subject, tolerance);
  if (const auto* saved = std::get_if<Survey>(&baseline)) {
    const auto old = std::ranges::find(saved->cases, validUtf8(subject.name), &Measurement::name);
    if (old != saved->cases.end())
      one.run = settle(one.now, one.before.emplace(*old), build, nullptr, subject, tolerance);
    else if (one.run.answer.is(Outcome::Passed))
      one.run.answer = Answer::moot("not in the baseline");
  }
  if (one.before &&
      (one.run.answer.is(Outcome::Moot) || !one.now.isComplete() || !one.before->isComplete()))
    one.before.reset();
  return one;
}

} // namespace

CheckedCase checkCase(const Build& build, const NamedCase& subject, const Baseline& baseline,
                      double tolerance) {
  const auto once = [&] { return checkOnce(build, subject, baseline, tolerance); };
  CheckedCase first = once();
  if (!mayBeChance(first)) return first;
  CheckedCase second = once();
  if (agree(first.run, second.run)) return second;
  CheckedCase third = once();
  // If all three differ, the third alone does not make a pass.
  const bool isAlone = !agree(third.run, first.run) && !agree(third.run, second.run);
  if (!isAlone || !third.run.answer.is(Outcome::Passed)) return third;
  return first.run.answer.is(Outcome::Failed) ? second : first;
}

} // namespace luaadv::real
