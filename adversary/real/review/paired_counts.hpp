#pragma once

#include "adversary/real/review/instruments.hpp"

namespace luaadv {

/// Some cases under one pair of counters.
class PairedCounts {
public:
  PairedCounts(Counters counters, std::span<const NamedCase> cases, const Budget& budget);

  const CountedLadder& ladder(Side side, std::size_t subject) const {
    return sides_[side].ladders[subject];
  }
  const CountedSide& side(Side side) const { return sides_[side]; }
  void climb();
  void count(std::span<const CountWish> wishes);
  /// Under the first seed alone, if both sides have that size.
  std::optional<double> firstRatio(std::size_t subject, std::int64_t n) const;

  using Compared = std::vector<std::optional<CountChange>>;
  Compared compare(double tolerance);
  Compared compareAt(std::vector<CountWish> wishes, double tolerance);

  /// With the growth that this counts shows, and the places in `located` at the nearest size.
  CostChange changeOf(std::size_t subject, CostKind kind, const CountChange& amount,
                      const PairedCounts& located, const Instruments& instruments) const;

private:
  Both<CountedSide> sides_;
  std::span<const NamedCase> cases_;
  const Budget& budget_;
};

} // namespace luaadv
