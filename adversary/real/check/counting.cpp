#include "adversary/real/check/counting.hpp"

#include "adversary/real/compare/paired_counts.hpp"
#include "adversary/real/measure/callgrind.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

namespace luaadv::real {
namespace {

std::optional<std::string> whyIncomparable(const CountingMethod& now, const CountingMethod& saved) {
  if (saved.conditions.empty())
    return "the baseline was saved without --count; save it again with it";
  const auto onlyIn = [](std::vector<std::string> lines, const CountingMethod& other) {
    std::erase_if(lines, [&](const std::string& line) {
      return std::ranges::count(other.conditions, line) > 0;
    });
    return lines.empty() ? "a compiler that is not known" : joined(lines, ", ");
  };
  if (now.conditions == saved.conditions) return std::nullopt;
  return "the baseline was counted with " + onlyIn(saved.conditions, now) + ", and this with " +
         onlyIn(now.conditions, saved) + "; save it again";
}

/// One quantity of the cases that ran.
struct Quantity {
  CountedLadder Measurement::* ladder;
  Comparison CheckedCase::* comparison;
  std::optional<std::string> whyNotCompared;
};

class CaseCounting {
public:
  CaseCounting(std::span<CheckedCase> checked, std::span<const NamedCase> cases, bool hasBaseline,
               double tolerance, CountsFor purpose, const Budget& budget)
      : hasBaseline_(hasBaseline), tolerance_(tolerance), purpose_(purpose), budget_(budget) {
    for (std::size_t at = 0; at < cases.size(); ++at) {
      CheckedCase& one = checked[at];
      one.instructions.answer = one.bytes.answer =
          one.now.failure ? Answer::moot("it failed") : one.run.answer;
      if (!one.now.isComplete()) continue;
      checked_.push_back(&one);
      cases_.push_back(cases[at]);
    }
  }

  void countInstructions(Counters counters, const std::optional<std::string>& whyNotCompared) {
    const Quantity quantity{&Measurement::instructions, &CheckedCase::instructions, whyNotCompared};
    PairedCounts counts(Measure::Instructions, counters, cases_, budget_);
    if (counters.patched != nullptr) counts.climb();
    answer(counts, quantity);
    // Time says nothing of a case that ignores its size, and instructions say all.
    for (CheckedCase* one : checked_)
      if (one->before && one->run.answer.is(Outcome::Open) &&
          (one->now.times.size() == 1 || one->now.by(Source::Time).doubt == Doubt::Flat) &&
          !one->now.cutShort && one->instructions.answer.is(Outcome::Passed))
        one->run.answer = Answer::passed();
    if (counters.patched != nullptr) climbWhereInDoubt(counts.side(Side::Patched));
  }

  void countBytes(Counters counters, const std::optional<std::string>& whyNotCompared) {
    CountedSide sizes;
    for (std::size_t at = checked_.size(); at-- > 0;) {
      const CheckedCase& one = *checked_[at];
      if (one.now.counts.empty() || (one.before && one.before->counts.empty())) continue;
      checked_[at]->bytes.answer = Answer::moot("its peak is known exactly");
      checked_.erase(checked_.begin() + static_cast<std::ptrdiff_t>(at));
      cases_.erase(cases_.begin() + static_cast<std::ptrdiff_t>(at));
    }
    sizes.ladders = mapped(checked_, [](const CheckedCase* one) { return one->now.instructions; });
    PairedCounts counts(Measure::Bytes, counters, cases_, budget_);
    std::vector<CountWish> wishes = everySize(sizes);
    std::erase_if(wishes, [&](const CountWish& wish) {
      return wish.n > countingPlanFor(cases_[wish.subject]).largest;
    });
    counts.count(wishes);
    answer(counts, {&Measurement::weights, &CheckedCase::bytes, whyNotCompared});
  }

private:
  void answer(PairedCounts& counts, const Quantity& quantity) {
    CountedSide& now = counts.side(Side::Patched);
    CountedSide& before = counts.side(Side::Base);
    for (std::size_t at = 0; at < checked_.size(); ++at)
      if (const auto& old = checked_[at]->before; !old || before.counter == nullptr)
        before.ladders[at] = old ? *old.*quantity.ladder : CountedLadder();
    const bool compares = hasBaseline_ && !quantity.whyNotCompared;
    if (purpose_ == CountsFor::SavedBaseline)
      fulfil(everySize(now, kSeedsForAChange), cases_, {&now}, budget_);
    const auto compared = compares ? counts.compare(tolerance_) : std::vector<Comparison>();
    for (std::size_t at = 0; at < checked_.size(); ++at) {
      CheckedCase& one = *checked_[at];
      Comparison& comparison = one.*quantity.comparison;
      one.now.*quantity.ladder = now.ladders[at];
      if (one.before) *one.before.*quantity.ladder = before.ladders[at];
      const Answer whole = counts.completeness(at);
      if (now.counter == nullptr || (one.before && !compares))
        comparison.answer = Answer::open(*quantity.whyNotCompared);
      else if (one.before)
        comparison = compared[at];
      else if (!hasBaseline_)
        comparison.answer = now.ladders[at].sizes.empty() && whole.is(Outcome::Passed)
                                ? Answer::open("it could not be counted at any size")
                                : whole;
      if (!whole.is(Outcome::Passed) && comparison.answer.outcome > Outcome::Open)
        comparison.answer = whole;
      for (CostChange& change : comparison.changes)
        if (change.effect == Effect::Better && !mayImprove(one.now, *one.before))
          change.effect = Effect::Slight;
    }
  }

  /// A rise over small sizes may end. So this build's ladder goes on, for its growth alone, unless
  /// the case is one of ours and does not rise, or rises as another source says.
  void climbWhereInDoubt(CountedSide& now) {
    std::vector<LadderPlan> plans = mapped(cases_, countingPlanFor);
    for (std::size_t at = 0; at < cases_.size(); ++at) {
      const Measurement& measured = checked_[at]->now;
      const Growth executed = measured.by(Source::Instructions).growth;
      const Growth other =
          std::max(measured.by(Source::Model).growth, measured.by(Source::Time).growth);
      const bool risesAlone = executed.aboveLinear() && executed > other && !other.isPower();
      if (!cases_[at].hasSize() || (cases_[at].isOurs && !risesAlone)) continue;
      plans[at].largest = plans[at].reach = kCountingForGrowth.largest;
      plans[at].mostEffort = kCountingForGrowth.mostEffort;
      if (risesAlone) plans[at].leastEffort = plans[at].mostEffort;
    }
    climbTogether(cases_, plans, {&now}, budget_);
    for (std::size_t at = 0; at < cases_.size(); ++at)
      checked_[at]->now.instructions = now.ladders[at];
  }

  std::vector<CheckedCase*> checked_;
  std::vector<NamedCase> cases_;
  bool hasBaseline_;
  double tolerance_;
  CountsFor purpose_;
  const Budget& budget_;
};

} // namespace

CountingOutcome addCounts(std::span<CheckedCase> checked, std::span<const NamedCase> cases,
                          const Interpreter& lua, const Baseline& baseline, double tolerance,
                          CountsFor purpose, const Budget& budget) {
  const auto* live = std::get_if<Build>(&baseline);
  const auto* saved = std::get_if<Survey>(&baseline);
  const Interpreter& other = live != nullptr ? live->lua : lua;
  const Ballast ballast = saved != nullptr ? saved->method.ballast : Ballast::BytesAndStrings;
  const Both callgrind{Callgrind(other, ballast), Callgrind(lua, ballast)};
  const auto whyUnusable = parallelMap(live != nullptr ? 2 : 1, budget.jobs, [&](std::size_t at) {
    return (at == 0 ? callgrind.patched : callgrind.base).whyUnusable();
  });
  CountingOutcome result{.whyNotCompared = whyUnusable[0]};
  if (!whyUnusable[0])
    result.method = {callgrind.patched.conditions(), weighingFor(lua, other), ballast};
  const bool counts = !result.method.conditions.empty();
  if (!counts && !whyUnusable[0]) result.whyNotCompared = "valgrind did not tell its version";
  if (counts && live != nullptr && whyUnusable[1])
    result.whyNotCompared = "the baseline cannot be counted: " + *whyUnusable[1];
  if (counts && saved != nullptr)
    result.whyNotCompared = whyIncomparable(result.method, saved->method);
  if (result.whyNotCompared && budget.expired()) result.whyNotCompared = kOutOfTime;
  const auto counters = [&](const auto& both) {
    return Counters{live != nullptr && !result.whyNotCompared ? &both.base : nullptr,
                    counts ? &both.patched : nullptr};
  };

  // What a ballast cannot level, such as LuaJIT's order of strings, repeats in the same batches.
  if (saved != nullptr) purpose = CountsFor::SavedBaseline;
  CaseCounting counting(checked, cases, live != nullptr || saved != nullptr, tolerance, purpose,
                        budget);
  budget.progress("counting instructions");
  counting.countInstructions(counters(callgrind), result.whyNotCompared);

  const auto weighing = result.method.weighing;
  std::optional<std::string> whyNotWeighed = result.whyNotCompared;
  if (!whyNotWeighed && saved != nullptr && saved->method.weighing != weighing)
    whyNotWeighed = "the baseline weighed memory in another way; save it again";
  budget.progress("counting bytes");
  if (weighing) {
    const Both scales{ByteCounter(other, *weighing, ballast), ByteCounter(lua, *weighing, ballast)};
    counting.countBytes(counters(scales), whyNotWeighed);
  } else if (whyNotWeighed) {
    counting.countBytes({}, whyNotWeighed);
  } else {
    for (CheckedCase& one : checked) one.bytes.answer = Answer::moot("memory cannot be asked for");
  }
  return result;
}

} // namespace luaadv::real
