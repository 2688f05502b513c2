#include "adversary/model/hunt/polish.hpp"

#include "adversary/model/hunt/tuning.hpp"
#include "adversary/programs/mutation.hpp"
#include "adversary/programs/shrink.hpp"

#include <algorithm>
#include <unordered_set>

namespace luaadv::model {
namespace {

/// A descent in two phases. First it takes the plainest neighbour that keeps the growth and its
/// cause, until there is none; then any neighbour that costs clearly more and is hardly less
/// plain. Each candidate meets the cheap tests first: its fitness, one run, and only then a ladder.
class Polisher {
public:
  Polisher(Suspect suspect, const Judge& judge, const Budget& budget)
      : judge_(judge), budget_(budget), random_(budget.seed), original_(suspect.judgement),
        stages_{std::move(suspect)} {}

  std::vector<Suspect> run() && {
    while (shrinkOnce(current().program, judge_.repertoire(),
                      {kRandomNeighbours, kExpandedNeighbours}, random_,
                      [&](std::span<const Program> plainer) { return adoptFirst(plainer); })) {
    }
    tried_.clear();
    const std::int64_t allowed = clutter(current().program) + kTuningClutter;
    while (tuneOnce(allowed)) {
    }
    return std::move(stages_);
  }

private:
  const Suspect& current() const { return stages_.back(); }

  /// Adopts `program` if it keeps the growth and its cause, and costs at least `least`.
  bool adopt(const Program& program, double least) {
    if (budget_.expired() || failedVerdicts_ > kMostFailedJudgements ||
        !tried_.insert(loopsText(program)).second)
      return false;
    const Fitness fitness = judge_.fitness(program);
    const double clearRise = original_.growth.isPower() ? kClearRise : kFaintRise;
    if (original_.growth.aboveLinear()
            ? fitness.cause != original_.cause || fitness.rise <= clearRise * fitness.perOperation
            : fitness.perOperation < kLinearCostKept * least)
      return false;
    const std::int64_t size = judge_.firstSize(program);
    if (size > kLargestCheapTrial && ++dearTrials_ > kMostDearTrials) return false;
    const Sample first = runProgram(program, judge_.game().rules, size, kScreeningEffort, budget_);
    if (first.costs.perOperation(judge_.game().cost) < least) return false;
    const Judgement judgement = judge_.judgement(program);
    const bool sameCause =
        judgement.cause == original_.cause && (judgement.oneCause || !current().judgement.oneCause);
    const bool same = judgement.growth == original_.growth && judgement.perOperation >= least &&
                      (sameCause || !judgement.growth.aboveLinear());
    failedVerdicts_ = same ? 0 : failedVerdicts_ + 1;
    if (same) stages_.push_back({program, judgement, current().finder});
    return same;
  }

  bool adoptFirst(std::span<const Program> candidates) {
    const double least =
        original_.growth.aboveLinear() ? 0 : kLinearCostKept * original_.perOperation;
    return std::ranges::any_of(candidates,
                               [&](const Program& program) { return adopt(program, least); });
  }

  bool tuneOnce(std::int64_t allowedClutter) {
    return std::ranges::any_of(
        neighbours(current().program, judge_.repertoire()), [&](const Program& program) {
          const double gain =
              clutter(program) > clutter(current().program) ? kTuningGain : kFreeTuningGain;
          return clutter(program) <= allowedClutter &&
                 operationsPerN(program) <= operationsPerN(current().program) &&
                 adopt(program, gain * current().judgement.perOperation);
        });
  }

  const Judge& judge_;
  const Budget& budget_;
  Random random_;
  Judgement original_;
  std::vector<Suspect> stages_;
  std::unordered_set<std::string> tried_;
  int failedVerdicts_ = 0;
  int dearTrials_ = 0;
};

} // namespace

std::vector<Suspect> polish(Suspect suspect, const Judge& judge, const Budget& budget) {
  return Polisher(std::move(suspect), judge, budget).run();
}

} // namespace luaadv::model
