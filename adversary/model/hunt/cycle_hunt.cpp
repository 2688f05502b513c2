#include "adversary/model/hunt/cycle_hunt.hpp"

#include "adversary/model/cycles/keys.hpp"
#include "adversary/model/cycles/synthesis.hpp"
#include "adversary/model/cycles/tuning.hpp"
#include "adversary/model/hunt/tuning.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

/// Tries choices of keys, a batch at a time, and of each batch the plainest first.
std::optional<Suspect> withRealKeys(const Cycle& cycle, const Judge& judge, const Budget& budget,
                                    std::vector<Program>& nearMisses) {
  const Game& game = judge.game();
  const CycleWriter writer(game.rules, cycle);
  if (!writer.hasTurn()) return std::nullopt;
  Random random(budget.seed);
  std::set<std::string> tried;
  std::pair<double, Program> nearest;
  for (std::uint64_t made = 0; made < kKeyChoices; made += kPlainKeyChoices) {
    std::vector<Program> batch(kPlainKeyChoices);
    for (Program& program : batch)
      program = writer.someProgram(made == 0 ? KeyChoice::Plain : KeyChoice::Shifted, random);
    std::ranges::stable_sort(batch, {}, clutter);
    for (const Program& program : batch) {
      if (made > 0 && budget.expired()) return std::nullopt;
      if (!tried.insert(loopsText(program)).second) continue;
      const double rise = judge.leastRise(program);
      if (rise >= nearest.first) nearest = {rise, program};
      if (rise < kRiseOfASquare) continue;
      const Judgement judgement = judge.judgement(program);
      if (judgement.growth == Growth::power(2) && judgement.cause == cycle.cause)
        return Suspect{program, judgement, Finder::Z3};
    }
  }
  nearMisses.push_back(nearest.second);
  return std::nullopt;
}

} // namespace

std::optional<std::string> whyNoCycles(const Game& game) {
  if (game.cost == Cost::Probes)
    return "it reasons about counts of keys, and probes depend on where each key lies";
  if (game.space != Space::Churn)
    return "it looks for cycles, and without deletes a table never returns to a state";
  return std::nullopt;
}

CycleHunt huntCycles(const Game& game, const Budget& budget,
                     const std::function<bool(Cause, const CycleHunt&)>& wants) {
  CycleHunt result;
  const Judge judge(game, Repertoire::ofModel(game), budget);
  Solver solver(budget);
  CycleSynthesis synthesis(game, solver);
  std::map<Cause, int> misses;
  try {
    for (;;) {
      bool wantsAny = false;
      for (const Cause cause : kCausesOfCycles)
        if (wants(cause, result))
          wantsAny = true;
        else
          synthesis.exclude(cause);
      const auto cycle = wantsAny ? synthesis.next() : std::nullopt;
      if (!cycle) break;
      ++result.cycles;
      result.met.insert(cycle->cause);
      const auto proof = proveCycle(game, *cycle, solver);
      const auto suspect = withRealKeys(*cycle, judge, budget, result.nearMisses);
      if (proof && (suspect || !result.proofs.contains(cycle->cause)))
        result.proofs.insert_or_assign(cycle->cause, *proof);
      if (suspect) result.suspects.push_back(*suspect);
      if (suspect || ++misses[cycle->cause] == kMostCyclesOfCause) synthesis.exclude(cycle->cause);
    }
  } catch (const OutOfTime&) {
    budget.progress("Z3 ran out of time");
  }
  result.rehashesExhausted = synthesis.rehashesExhausted();
  return result;
}

} // namespace luaadv::model
