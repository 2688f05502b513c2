// Compares instructions or bytes between two builds.
#pragma once

#include "adversary/real/compare/change.hpp"
#include "adversary/real/measure/ladders.hpp"

namespace luaadv::real {

/// The counter of each side. It is null for a side whose counts were saved.
using Counters = Both<const Counter*>;

class PairedCounts {
public:
  PairedCounts(Measure measure, Counters counters, std::span<const NamedCase> cases,
               const Budget& budget);

  const CountedLadder& ladder(Side side, std::size_t subject) const {
    return sides_[side].ladders[subject];
  }
  CountedSide& side(Side side) { return sides_[side]; }
  std::span<const NamedCase> cases() const { return cases_; }
  Measure measure() const { return measure_; }
  bool estimatesTheLibrary() const { return sides_.patched.counter->estimatesTheLibrary(); }
  void climb();
  void climb(const LadderPlan& plan);
  /// Otherwise, once one case is worse, those near the tolerance may stay open.
  void settleEveryCase() { settlesEveryCase_ = true; }
  void count(std::span<const CountWish> wishes);
  /// The ratio under the first seed, if both sides have that size.
  std::optional<double> firstRatio(std::size_t subject, std::int64_t n) const;
  /// Open, unless both sides were counted at every size that was asked for.
  Answer completeness(std::size_t subject) const;

  /// For each wish, the comparison of its case at its size, which has one change or none. It takes
  /// more seeds until the verdict is settled.
  std::vector<Comparison> compareAt(std::vector<CountWish> wishes, double tolerance);
  /// The same for every case, at the largest size that both sides have, or at the one below if that
  /// is plainly worse.
  std::vector<Comparison> compare(double tolerance);

private:
  std::span<const std::uint64_t> seedsAt(Side side, std::size_t subject, std::int64_t n) const;
  Ratio ratioAt(std::size_t subject, std::int64_t n) const;
  std::int64_t sizeToCompare(std::size_t subject, double tolerance) const;
  Comparison comparisonOf(const CountWish& wish, double tolerance) const;

  Measure measure_;
  Both<CountedSide> sides_;
  std::span<const NamedCase> cases_;
  const Budget& budget_;
  bool settlesEveryCase_ = false;
};

} // namespace luaadv::real
