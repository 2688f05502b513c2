// How much has a count changed? It is taken under several seeds, each of which gives both sides the
// same string hashes, addresses and phase of the collector as far as that can be arranged.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <span>
#include <string>

namespace luaadv::analysis {

/// Enough to see that two counts agree, and to give the noise.
inline constexpr std::size_t kSeedsAtFirst = 2;
/// Fewer can agree by luck, since a key either collides or does not.
inline constexpr std::size_t kSeedsForAChange = 6;
inline constexpr std::size_t kMostSeeds = 18;

struct Ratio {
  double value = 1; ///< New over old: the geometric mean over the seeds.
  double noise = 0; ///< The share by which `value` may be off.
  std::size_t seeds = 0;
  bool alwaysNearOne = true;

  /// Beyond the noise, and by enough to be worth a line.
  bool isChange() const;
  bool isWorse(double tolerance) const { return isChange() && value > 1 + tolerance; }
  bool isBetter(double tolerance) const { return isChange() && 1 / value > 1 + tolerance; }
  /// How many seeds it takes to go on with the verdict; no more than it has, if that is settled.
  std::size_t seedsWanted(double tolerance) const;
};

/// Over the seeds that both have. Counts that differ by no more than `trifle` are taken as equal.
Ratio pairedRatio(std::span<const std::uint64_t> now, std::span<const std::uint64_t> before,
                  std::uint64_t trifle);

/// `1.39x ±0.4%`, without the noise if that rounds to nothing.
std::string ratioText(const Ratio& ratio);

} // namespace luaadv::analysis
