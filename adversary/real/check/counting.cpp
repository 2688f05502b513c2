#include "adversary/real/check/counting.hpp"

#include "adversary/real/count/callgrind.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// Callgrind takes some forty times as long, and several seeds.
constexpr double kSlowestCountedSeconds = 0.1;

std::optional<std::string> whyIncomparable(const CountingMethod& now, const CountingMethod& saved) {
  if (saved.conditions.empty()) return "the baseline was saved without --count";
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

bool isQuickEnough(const Measurement& measured) {
  return std::ranges::any_of(measured.times, [](const TimeRung& rung) {
    return rung.n >= kThoroughCounting.first && rung.seconds < kSlowestCountedSeconds;
  });
}

/// Takes one quantity of some of the cases, on this build and on the baseline.
struct CaseCounts {
  Difference::Measure measure;
  const char* name;
  CountedLadder Measurement::* ladder;
  std::optional<CountChange> Comparison::* change;

  std::vector<CheckedCase*> checked;
  std::vector<NamedCase> cases;
  CountedSide now;
  CountedSide before;

  void loadSaved() {
    before.ladders = mapped(checked, [&](const CheckedCase* one) {
      return one->change.before ? *one->change.before.*ladder : CountedLadder();
    });
  }

  void compare(double tolerance, const Budget& budget) {
    const auto changes = compareCounts(cases, now, before, tolerance, budget);
    for (std::size_t at = 0; at < checked.size(); ++at) {
      Comparison& comparison = checked[at]->change;
      if (!comparison.before) continue;
      *comparison.before.*ladder = before.ladders[at];
      comparison.*change = changes[at];
      if (!changes[at]) continue;
      const auto& [n, count, old, ratio] = *changes[at];
      const Difference difference{Difference::Aspect::Amount, measure,
                                  name + (" " + grouped(old)) + " to " + grouped(count) + " (" +
                                      ratioText(ratio) + ") at n = " + grouped(n)};
      if (ratio.isWorse(tolerance)) {
        comparison.regressions.push_back(difference);
        comparison.note.clear(); // It has a verdict now, whatever time could not tell.
      }
      if (ratio.isBetter(tolerance) && mayImprove(checked[at]->now, *comparison.before))
        comparison.improvements.push_back(difference);
    }
  }

  void finish(CountsFor purpose, const Budget& budget) {
    if (purpose == CountsFor::Saving)
      fulfil(everySize(now, kSeedsForAChange), cases, {&now}, budget);
    for (std::size_t at = 0; at < checked.size(); ++at) checked[at]->now.*ladder = now.ladders[at];
  }
};

/// A case that was to be counted and was not must not pass for one that is unchanged.
void noteWhatWasNotCompared(CheckedCase& one, const NamedCase& subject) {
  Comparison& change = one.change;
  if (!change.before || !change.regressions.empty()) return;
  if (change.instructions && !subject.hasSize()) change.note.clear();
  if (change.instructions || !change.note.empty()) return;
  std::string why = one.now.instructions.whyEmpty();
  if (why.empty())
    why = isQuickEnough(one.now) ? "the baseline has none" : "it is too slow to count";
  change.note = "its instructions were not compared (" + why + ")";
}

} // namespace

CountingOutcome addCounts(std::span<CheckedCase> checked, std::span<const NamedCase> cases,
                          const Interpreter& lua, const std::optional<Baseline>& baseline,
                          double tolerance, CountsFor purpose, const Budget& budget) {
  const Callgrind counter(lua);
  const Interpreter* other = baseline && baseline->build ? &baseline->build->lua : nullptr;
  const Callgrind otherCounter(other != nullptr ? *other : lua);
  const auto whyUnusable = parallelMap(other != nullptr ? 2 : 1, budget.jobs, [&](std::size_t at) {
    return (at == 0 ? counter : otherCounter).whyUnusable();
  });
  CountingOutcome result{.whyNotCounted = whyUnusable[0]};
  if (result.whyNotCounted) return result;
  result.method = {counter.conditions(), weighingFor(lua, other != nullptr ? *other : lua)};
  if (other != nullptr && whyUnusable[1])
    result.whyNotCompared = "the baseline cannot be counted: " + *whyUnusable[1];
  if (other == nullptr && baseline)
    result.whyNotCompared = whyIncomparable(result.method, baseline->method);
  const bool compares = baseline && result.compared();
  const bool live = compares && other != nullptr;

  CaseCounts instructions{Difference::Measure::Instructions, "instructions",
                          &Measurement::instructions, &Comparison::instructions};
  for (std::size_t at = 0; at < cases.size(); ++at)
    if (checked[at].now.isComplete() && isQuickEnough(checked[at].now)) {
      instructions.checked.push_back(&checked[at]);
      instructions.cases.push_back(cases[at]);
    }
  instructions.now.counter = &counter;
  instructions.before.counter = live ? &otherCounter : nullptr;
  instructions.loadSaved();
  budget.progress("counting instructions");
  climbTogether(instructions.cases, {&instructions.now, &instructions.before}, budget);
  if (compares) instructions.compare(tolerance, budget);
  instructions.finish(purpose, budget);
  for (std::size_t at = 0; compares && at < cases.size(); ++at)
    noteWhatWasNotCompared(checked[at], cases[at]);

  const auto weighing = result.method.weighing;
  if (!weighing) return result;
  CaseCounts bytes{Difference::Measure::Weight, "bytes", &Measurement::weights, &Comparison::bytes};
  CountedSide sizes;
  for (std::size_t at = 0; at < instructions.cases.size(); ++at)
    if (instructions.checked[at]->now.counts.empty()) {
      bytes.checked.push_back(instructions.checked[at]);
      bytes.cases.push_back(instructions.cases[at]);
      sizes.ladders.push_back(instructions.now.ladders[at]);
    }
  const ByteCounter scales(lua, *weighing);
  const ByteCounter otherScales(live ? *other : lua, *weighing);
  bytes.now.counter = &scales;
  bytes.before.counter = live ? &otherScales : nullptr;
  bytes.loadSaved();
  budget.progress("counting bytes");
  fulfil(everySize(sizes), bytes.cases, {&bytes.now, &bytes.before}, budget);
  if (live || (compares && baseline->method.weighing == weighing)) bytes.compare(tolerance, budget);
  bytes.finish(purpose, budget);
  return result;
}

} // namespace luaadv
