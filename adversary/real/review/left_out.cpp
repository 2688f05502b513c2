#include "adversary/real/review/left_out.hpp"

#include "adversary/real/verify/tuning.hpp"
#include "adversary/support/parallel.hpp"

namespace luaadv::real {

bool failsInRun(const Interpreter& lua, const TrialGroup& group, std::uint64_t run) {
  return runMarked(reseeded(lua, run), group.script(), hangSecondsFor(lua, group.work())).failed();
}

bool leftOutTrialsAgree(const Both<Interpreter>& sides, Offer offer,
                        std::span<const Traits> leftOut, std::uint64_t count,
                        const std::function<bool(const Counterexample&)>& isOfTheBase,
                        const Budget& budget) {
  offer.dialect.avoided.clear();
  count = std::min(count, trialsOfOnePass(offer.dialect));
  const auto suspects = parallelMap(count, budget.jobs, [&](std::size_t number) {
    const Trial trial = numberedTrial(offer.dialect, budget.seed, number);
    if (!traitsOf(trial.steps).isAmong(leftOut)) return Steps();
    const TrialGroup alone(offer, {trial}, number);
    return failsInRun(sides.patched, alone, number) && !failsInRun(sides.base, alone, number)
               ? trial.steps
               : Steps();
  });
  bool areExplained = true;
  for (int left = verifying::kTries; const Steps& steps : suspects) {
    if (steps.empty()) continue;
    if (left-- == 0) return false;
    const auto found = counterexampleFrom(sides.patched, offer, steps, {.other = &sides.base},
                                          budget.lasting(verifying::kReducingSeconds));
    if (found && !isOfTheBase(*found)) return false;
    areExplained = areExplained && found;
  }
  return areExplained;
}

} // namespace luaadv::real
