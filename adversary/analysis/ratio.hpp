// Tells whether a count has changed between two builds. Instructions and bytes depend on string
// hashes, addresses and the phase of the collector, so each is counted under several *seeds*, which
// fix those alike on both sides. The ratio is the geometric mean over the seeds, and its noise is
// 3.7 standard errors. Two seeds that agree to 1% settle that nothing changed.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <span>
#include <string>

namespace luaadv::analysis {

/// Enough to see that two counts agree, and to give the noise.
inline constexpr std::size_t kSeedsAtFirst = 2;
/// Needed to call it a change. Fewer can agree by luck, since a key either collides or does not.
inline constexpr std::size_t kSeedsForAChange = 6;
inline constexpr std::size_t kMostSeeds = 18;

struct Ratio {
  double value = 1; ///< New over old: the geometric mean over the seeds.
  double noise = 0; ///< The share by which `value` may be off.
  std::size_t seeds = 0;
  bool alwaysNearOne = true;

  /// Whether it is beyond the noise, and large enough to report.
  bool isChange() const;
  bool isWorse(double tolerance) const { return isChange() && value > 1 + tolerance; }
  bool isBetter(double tolerance) const { return isChange() && 1 / value > 1 + tolerance; }
  /// How many seeds are needed to decide. If it is decided, no more than it has.
  std::size_t seedsWanted(double tolerance) const;
};

/// Over the seeds that both have. Counts that differ by no more than `trifle` are taken as equal.
Ratio pairedRatio(std::span<const std::uint64_t> now, std::span<const std::uint64_t> before,
                  std::uint64_t trifle);

/// `1.39x ±0.4%`, without the noise if that rounds to nothing.
std::string ratioText(const Ratio& ratio);

} // namespace luaadv::analysis
