#include "adversary/analysis/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace luaadv::analysis {
namespace {

class Climber {
public:
  Climber(const CostSource& measure, const LadderPlan& plan) : measure_(measure), plan_(plan) {}

  std::vector<Rung> run(const std::function<bool()>& wantsMore) && {
    for (bool goesOn = add(plan_.first); goesOn;) {
      const Estimate estimate = estimateGrowth(rungs_);
      // Smaller sizes cost next to nothing, but they are worth it only beside runs long enough to
      // trust. Exact counts are better off without their rounding, for as long as there is a
      // choice.
      const bool halvesFirst = isNoisy() && top().effort >= plan_.leastEffort;
      if (isSettled(estimate) && !(wantsMore && wantsMore()))
        goesOn = measureAgain(estimate);
      else
        goesOn = (halvesFirst && halve(estimate)) || doubleUp(estimate) || halve(estimate) ||
                 measureAgain(estimate);
    }
    return std::move(rungs_);
  }

private:
  const Rung& top() const { return rungs_.back(); }
  bool isNoisy() const { return top().noise > 0; }

  bool isSettled(const Estimate& estimate) const {
    if (!estimate.isSure()) return false;
    if (estimate.growth.isPower()) return top().effort >= plan_.leastEffort;
    return top().n >= plan_.reach || top().effort >= plan_.ampleEffort;
  }

  bool add(std::int64_t n) {
    const std::optional<Rung> rung = measure_(n);
    if (!rung) return false;
    spent_ += rung->effort;
    const auto place = std::ranges::lower_bound(rungs_, n, {}, &Rung::n);
    if (place != rungs_.end() && place->n == n)
      *place = *rung;
    else
      rungs_.insert(place, *rung);
    return true;
  }

  /// The last doubling foretells the next, unless the cost jumps at some doublings only.
  double nextEffort() const {
    constexpr double kSteepestTrend = 20; // Past a fourth power.
    const auto effort = [&](std::size_t back) { return rungs_[rungs_.size() - 1 - back].effort; };
    if (rungs_.size() >= 4 && effort(0) < effort(1) / 2) return effort(1) * effort(1) / effort(3);
    const double factor = rungs_.size() > 1 ? effort(0) / effort(1) : 2;
    return effort(0) * (factor < kSteepestTrend ? factor : 2);
  }

  bool doubleUp(const Estimate& estimate) {
    const bool mayBeAStep = isNoisy() && estimate.growth.isPower() && !estimate.isSure();
    // A step is steeper than the power that it passes for, and says nothing of the next doubling.
    const double next =
        mayBeAStep ? std::min(nextEffort(), top().effort * std::exp2(estimate.growth.exponent))
                   : nextEffort();
    const std::int64_t overtime = mayBeAStep ? plan_.overtime : 1;
    const double mostEffort = plan_.mostEffort * static_cast<double>(overtime);
    if (2 * top().n > plan_.largest * overtime || next > mostEffort ||
        spent_ + next > 3 * mostEffort)
      return false;
    canDouble_ = canDouble_ && add(2 * top().n);
    return canDouble_;
  }

  /// It helps until the fixed cost shows, and in a long ladder only while the cost per operation
  /// still falls with n.
  bool halve(const Estimate& estimate) {
    if (estimate.isSure()) return false;
    if (isNoisy() && rungs_.size() >= kFewestRungs) {
      const double saved = rungs_[1].cost / rungs_[0].cost;
      if (!(saved > (rungs_.size() < 2 * kFewestRungs ? 1.5 : 3))) return false;
    }
    canHalve_ = canHalve_ && rungs_[0].n / 2 >= plan_.smallest && add(rungs_[0].n / 2);
    return canHalve_;
  }

  /// A disturbed run below the top can hide a square, and one at the top can make one up. So before
  /// the ladder ends, those on which its verdict rests are measured once more. False if they were.
  bool measureAgain(const Estimate& estimate) {
    if (!isNoisy() || (estimate.growth.isPower() && estimate.isSure() && estimate.peaks))
      return false;
    for (std::size_t fromTop = estimate.growth.isLinear() ? 1 : 0;
         fromTop < std::min<std::size_t>(3, rungs_.size()); ++fromTop) {
      const Rung rung = rungs_[rungs_.size() - 1 - fromTop];
      const bool decides = !estimate.isSure() && fromTop == 0;
      if ((decides || rung.effort <= 2 * plan_.ampleEffort) && repeated_.insert(rung.n).second &&
          add(rung.n))
        return true;
    }
    return false;
  }

  const CostSource& measure_;
  const LadderPlan& plan_;
  std::vector<Rung> rungs_;
  std::set<std::int64_t> repeated_;
  double spent_ = 0;
  bool canDouble_ = true;
  bool canHalve_ = true;
};

} // namespace

std::vector<Rung> climb(const CostSource& measure, const LadderPlan& plan,
                        const std::function<bool()>& wantsMore) {
  return Climber(measure, plan).run(wantsMore);
}

} // namespace luaadv::analysis
