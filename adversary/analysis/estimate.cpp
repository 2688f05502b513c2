// Curves of the form fixed + linear * n + leading term are fitted to the largest sizes. The fixed
// cost is taken off, which leaves the cost of one operation at each size, and then each class has
// to earn its name:
//
// - A power: that cost keeps rising, by more than the machine can explain. A cache that a table
//   outgrows looks just like the start of a square. But it can slow an operation only so much (the
//   slack), and hardly at all in a run that touches no more memory. Within the worst slack a power
//   is only likely. The best curve names it, unless a lower one and the slack explain the ladder
//   too.
// - n log n: it rises by the same amount at each doubling. Only exact counts can show that.
// - Linear: it is level at the top, even if as much as possible of the cost is taken to be fixed.
//   That rules out a square with more than about a quarter of the largest run.
//
// Whatever earns none of these is unclear, and larger sizes have to decide.

#include "adversary/analysis/estimate.hpp"

#include "adversary/analysis/curve.hpp"
#include "adversary/analysis/slack.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace luaadv::analysis {
namespace {

/// Smaller sizes than the last seven say more about rounding than about growth.
constexpr std::size_t kRungsFitted = 7;
/// A level cost per operation rises by no more than this at a doubling, and a power's by more.
constexpr double kLevelRise = 1.15;
/// Counts that differ by a smaller share differ by rounding.
constexpr double kRounding = 0.004;
/// The exponent of a square, less what a linear part of equal size beside it hides.
constexpr double kLeastOfASquare = 1.6;

/// A number of operations with a large fixed part, such as a long start, hardly doubles with n.
/// Three rungs tell that part, as in Aitken's extrapolation. Rungs that still do not grow are left
/// out.
std::vector<Rung> withGrowingSizes(std::span<const Rung> given) {
  std::vector<Rung> rungs(given.begin(), given.end());
  const double first = given[1].size - given[0].size;
  const double second = given[2].size - given[1].size;
  if (first > 0 && second > kLevelRise * first && first < given[0].size / 2)
    for (Rung& rung : rungs) rung.size += first * first / (second - first) - given[0].size;
  for (std::size_t at = rungs.size() - 1; at > 0; --at)
    if (!(rungs[at - 1].size > 0 && rungs[at].size > kLevelRise * rungs[at - 1].size))
      return {rungs.begin() + static_cast<std::ptrdiff_t>(at), rungs.end()};
  return rungs;
}

/// A rung whose pace is not known is taken to have the fastest, and is trusted less.
std::vector<Rung> atOnePace(std::vector<Rung> rungs) {
  double fastest = INFINITY;
  for (const Rung& rung : rungs)
    fastest = std::min(fastest, rung.conditions.pace.value_or(INFINITY));
  for (Rung& rung : rungs)
    if (rung.conditions.pace)
      rung.cost *= fastest / *rung.conditions.pace;
    else
      rung.noise *= 1.5;
  return rungs;
}

class Estimator {
public:
  explicit Estimator(std::vector<Rung> rungs)
      : rungs_(std::move(rungs)), top_(rungs_.size() - 1), exact_(rungs_.back().noise < kRounding),
        leastCost_(std::ranges::min(rungs_, {}, &Rung::cost).cost), fixed_(leastFixedCost()) {}

  Estimate run() const {
    std::optional<Estimate> found = asRecurringPower();
    if (!found) found = exact_ ? exactPower() : noisyPower();
    if (!exact_) found = found ? orALowerPower(*found) : roughRoot();
    if (!found) found = exact_ ? exactlyBelowAPower() : roughlyBelowAPower();
    found->upTo = rungs_.back().n;
    found->peaks = peaks();
    return *found;
  }

private:
  static Estimate unclear(Doubt doubt) { return {.doubt = doubt}; }
  static Estimate named(Growth growth, bool sure) {
    return {growth, sure ? Confidence::Sure : Confidence::Likely};
  }

  /// Too much would make a power up. Among times, it is what a line through two of the three
  /// cheapest leaves, since one of them may be disturbed.
  double leastFixedCost() const {
    if (exact_)
      return std::clamp(fit(std::span(rungs_).first(kFewestRungs)).curve.fixed, 0.0, leastCost_);
    std::array<Rung, 3> cheapest;
    std::ranges::partial_sort_copy(rungs_, cheapest, {}, &Rung::cost, &Rung::cost);
    return std::max(
        std::min(2 * leastCost_ - cheapest[1].cost, 2 * cheapest[1].cost - cheapest[2].cost), 0.0);
  }
  /// The cost of an operation, less the fixed cost.
  double each(std::size_t at) const { return (rungs_[at].cost - fixed_) / rungs_[at].size; }
  /// The most that it can be. Where the cost is mostly fixed, that is far more.
  double mostEach(std::size_t at) const {
    return each(at) + 2 * rungs_[at].noise * (rungs_[at].cost + fixed_) / rungs_[at].size;
  }
  /// How many times dearer an operation is than at its cheapest smaller size, at least, and beyond
  /// what `power` accounts for.
  double riseTo(std::size_t to, std::size_t from = 0, double power = 1) const {
    double cheapest = mostEach(to);
    for (std::size_t at = from; at < to; ++at)
      if (mostEach(at) > 0)
        cheapest = std::min(cheapest,
                            mostEach(at) * std::pow(rungs_[to].size / rungs_[at].size, power - 1));
    return each(to) / cheapest;
  }
  double exponent(std::size_t from, std::size_t to) const {
    return 1 + std::log(each(to) / each(from)) / std::log(rungs_[to].size / rungs_[from].size);
  }
  /// At each of the last so many doublings, by more than rounding.
  bool risesThroughout(std::size_t doublings) const {
    for (std::size_t at = top_ + 1 - doublings; at <= top_; ++at)
      if (each(at) - each(at - 1) <= kRounding * each(at)) return false;
    return true;
  }
  bool isSteepening(double first, double second, double third) const {
    return third / second > std::max(second / first, 1 + kRounding + 2 * rungs_.back().noise);
  }

  Slack slackAt(std::size_t at) const {
    if (exact_) return {};
    std::optional<std::uint64_t> more = rungs_[at].conditions.touchedBytes;
    if (more) *more -= std::min(*more, rungs_[0].conditions.touchedBytes.value_or(0));
    return slackOfTime(more);
  }
  bool isBeyondAnyMachine(std::size_t at) const { return riseTo(at) > slackAt(at).worst; }
  bool peaks() const {
    constexpr double kWorstDisturbance = 2.5; // By another process that shares the core's caches.
    for (std::size_t at = 1; at <= top_; ++at)
      if (riseTo(at) > kWorstDisturbance * slackAt(at).usual) return true;
    return false;
  }

  Fit fit(std::span<const Rung> rungs) const {
    // A leading term is never smooth, since parts double and keys happen to collide. So a curve may
    // miss by a share of how much the cost per added operation rose at the last doubling.
    constexpr double kRoughness = 0.025;
    const auto added = [&](std::size_t back) {
      const auto pair = rungs.last(back + 2);
      return (pair[1].cost - pair[0].cost) / (pair[1].size - pair[0].size);
    };
    const double bend = added(0) > 0 ? std::min(std::abs(1 - added(1) / added(0)), 0.5) : 0;
    const double roughness = kRounding / 8 + kRoughness * bend;
    std::vector<CurvePoint> points;
    for (const Rung& rung : rungs) {
      const double grown = rung.cost - leastCost_ + std::abs(rungs_[1].cost - rungs_[0].cost);
      points.push_back({rung.size, rung.cost,
                        std::hypot(rung.noise * rung.cost, roughness * std::min(grown, rung.cost),
                                   1e-9 * rungs.back().cost)});
    }
    return bestCurve(points, exact_ ? Data::Counts : Data::Times);
  }
  /// On as many of the largest sizes as one curve goes through.
  Fit fitAtTop() const {
    for (std::size_t count = std::min(rungs_.size(), kRungsFitted);; --count)
      if (const Fit found = fit(std::span(rungs_).last(count));
          found.holds || count == kFewestRungs)
        return found;
  }

  /// Where a part grows more than twofold, a power shows only at every second or third size: as
  /// three peaks, with a dip after each.
  std::optional<Estimate> asRecurringPower() const {
    for (std::size_t period = 2; period <= 3; ++period)
      for (std::size_t back = 0; back < period && back + 2 * period <= top_; ++back) {
        const std::size_t peak = top_ - back;
        const std::size_t middle = peak - period;
        const double weakest = std::min(exponent(middle - period, middle), exponent(middle, peak));
        if (weakest > kLevelRise && exponent(middle - period, peak) >= kLeastOfASquare &&
            std::isfinite(weakest) && each(middle + 1) < each(middle) / 2 &&
            isBeyondAnyMachine(peak))
          return named(Growth::power(std::max(2.0, std::round(weakest))), true);
      }
    return std::nullopt;
  }

  std::optional<Estimate> exactPower() const {
    if (!risesThroughout(3) || each(top_) < kLevelRise * each(top_ - 2)) return std::nullopt;
    const auto [curve, points, holds, unrivalled] = fitAtTop();
    if (!holds || !curve.growth.isPower()) return std::nullopt;
    // Four sizes leave rivals with a fixed cost, but a plain square that has taken over needs no
    // more.
    const bool plain = curve.fixed == 0 && curve.growth == Growth::power(2) && riseTo(top_) > 2;
    return named(curve.growth, unrivalled || plain);
  }

  std::optional<Estimate> noisyPower() const {
    constexpr double kRiseOfFewSteps = 5;
    const double slack = slackAt(top_).usual;
    const double rise = riseTo(top_);
    const double leastRise = std::min(slack, kRiseOfFewSteps);
    // Neither one jump at the top nor a step that has ended may be all of the rise.
    const bool mayBeOneJump = riseTo(top_ - 1) < std::sqrt(leastRise) || !isBeyondAnyMachine(top_);
    if (rise < leastRise || each(top_) < kLevelRise * each(top_ - 1) ||
        (mayBeOneJump && exponent(top_ - 2, top_ - 1) < kLevelRise * kLevelRise))
      return std::nullopt;
    const bool beyondSlack = isBeyondAnyMachine(top_) && riseTo(top_ - 1) > std::sqrt(slack);
    // A step on top of a power steepens some doublings, so the weakest ones bound the power. They
    // are taken in pairs, since one disturbed size spoils the doublings on both of its sides.
    const auto pairUpTo = [&](std::size_t to) {
      const bool shows = to >= 2 && mostEach(to - 2) < 2 * each(to - 2); // Above the fixed cost.
      return shows ? exponent(to - 2, to) : exponent(top_ - 1, top_);
    };
    const double weakest = std::min({pairUpTo(top_), pairUpTo(top_ - 1), pairUpTo(top_ - 2)});
    const Growth most = Growth::power(std::max(2.0, std::round(weakest)));
    const auto [curve, points, holds, unrivalled] = fitAtTop();
    const Growth fitted = holds ? curve.growth : Growth{};
    // An earlier rise that has levelled off is no evidence for this curve.
    if (fitted.isPower() && fitted <= most && riseTo(top_, rungs_.size() - points) > slack)
      return named(fitted, unrivalled && beyondSlack);
    if (pairUpTo(top_) < kLeastOfASquare ||
        (!beyondSlack && exponent(top_ - 1, top_) < kLeastOfASquare))
      return std::nullopt;
    return named(most, beyondSlack && weakest >= kLeastOfASquare && fitted <= most);
  }

  /// The machine can add a step to any power, which then looks like the next one up. So that has to
  /// pass the slack too.
  Estimate orALowerPower(const Estimate& found) const {
    const Growth lower = Growth::power(std::max(found.growth.exponent - 1, 1.5));
    if (found.growth <= lower || riseTo(top_, 0, lower.exponent) > slackAt(top_).usual)
      return found;
    if (lower.exponent >= 2) return named(lower, false);
    // n^1.5 is rare, and a square that overtakes a linear part passes for it over several sizes. So
    // it has to fit the whole ladder best, with no clear square at the top.
    if (fit(rungs_).curve.growth != lower) return found;
    const Fit atTop = fitAtTop();
    const bool clear = atTop.holds && atTop.unrivalled && atTop.points == kRungsFitted;
    return named(clear ? std::max(atTop.curve.growth, lower) : lower, false);
  }

  /// n^1.5 rises so gently that noise can spoil any one doubling, but not a long ladder as a whole.
  std::optional<Estimate> roughRoot() const {
    const Growth root = Growth::power(1.5);
    if (rungs_.size() <= kRungsFitted || !peaks() || !isBeyondAnyMachine(top_) ||
        riseTo(top_, top_ - 2) < kLevelRise || riseTo(top_, top_ - 3) < kLevelRise * kLevelRise ||
        fit(rungs_).curve.growth != root)
      return std::nullopt;
    return named(root, false);
  }

  Estimate exactlyBelowAPower() const {
    const std::size_t count = std::min(rungs_.size(), kRungsFitted);
    if (risesThroughout(3)) {
      const auto [curve, points, holds, unrivalled] = fit(std::span(rungs_).last(count));
      if (holds && curve.growth.order == Growth::Order::NLogN && risesThroughout(count - 1))
        return named(curve.growth, true);
      const Growth atTop = fitAtTop().curve.growth;
      return atTop.isLinear() ? named(atTop, true) : unclear(Doubt::Steepening);
    }
    // Counts may swing from size to size, so the later half is held to the highest of the earlier.
    double earlier = 0;
    double later = 0;
    for (std::size_t back = 0; back < count; ++back) {
      double& highest = back < count / 2 ? later : earlier;
      highest = std::max(highest, each(top_ - back));
    }
    if (each(top_) > earlier && risesThroughout(2) &&
        isSteepening(each(top_ - 2), each(top_ - 1), each(top_)))
      return unclear(Doubt::Steepening);
    return later > kLevelRise * earlier ? unclear(Doubt::Irregular)
                                        : named({Growth::Order::Linear}, true);
  }

  Estimate roughlyBelowAPower() const {
    constexpr double kClearRise = 1.5;
    if (rungs_[top_ - 2].cost < kClearRise * leastCost_)
      return unclear(rungs_.back().cost > 2 * leastCost_ ? Doubt::Steepening : Doubt::Flat);
    // One lucky run, or a machine that has become slower, lifts the top too. A line keeps rising.
    if (rungs_.back().cost < kClearRise * rungs_[top_ - 2].cost)
      return unclear(peaks() ? Doubt::Irregular : Doubt::Flat);
    // No more than the cheapest run can be fixed. Taking all of that off is the worst case.
    const auto worst = [&](std::size_t back) {
      return (rungs_[top_ - back].cost - leastCost_) / rungs_[top_ - back].size;
    };
    if (isSteepening(worst(2), worst(1), worst(0)) || worst(0) > kLevelRise * worst(1))
      return unclear(Doubt::Steepening);
    if (peaks()) return unclear(Doubt::Irregular);
    // Noise can make one doubling look level, and hardly three. Only memory excuses a slow climb.
    const double excused = slackAt(top_).usual / slackAt(0).usual;
    if (worst(0) <= kLevelRise * kLevelRise * worst(2) &&
        each(top_) <= kLevelRise * mostEach(top_ - 3) * std::sqrt(excused))
      return named({Growth::Order::Linear}, true);
    return riseTo(top_) < 1.5 * excused ? named({Growth::Order::Linear}, false)
                                        : unclear(Doubt::Steepening);
  }

  std::vector<Rung> rungs_;
  std::size_t top_;
  bool exact_;
  double leastCost_;
  double fixed_;
};

} // namespace

Rung countedRung(std::int64_t n, double operations, double count, double effort) {
  // A trifle for each operation makes a count that stays as it is linear, and not flat.
  return {n, operations, count + kRounding * kRounding * operations, effort};
}

Rung operationsRung(std::int64_t n, std::uint64_t operations) {
  return {n, static_cast<double>(n), static_cast<double>(operations)};
}

Rung timedRung(std::int64_t n, double size, double seconds, double tick, RunConditions conditions) {
  constexpr double kNoiseOfTime = 0.06; // Between paced runs of one program, on a virtual machine.
  return {n, size, seconds, seconds, kNoiseOfTime + tick / std::max(seconds, 1e-9), conditions};
}

Estimate estimateGrowth(std::span<const Rung> rungs) {
  const std::int64_t upTo = rungs.empty() ? 0 : rungs.back().n;
  if (rungs.size() < kFewestRungs) return {.doubt = Doubt::TooFewSizes, .upTo = upTo};
  std::vector<Rung> growing = atOnePace(withGrowingSizes(rungs));
  if (growing.size() < kFewestRungs ||
      std::ranges::count(growing, growing[0].cost, &Rung::cost) == std::ssize(growing))
    return {.doubt = Doubt::Flat, .upTo = upTo};
  return Estimator(std::move(growing)).run();
}

} // namespace luaadv::analysis
