#pragma once

#include "adversary/model/growth/ladder.hpp"

namespace luaadv {

/// Ordinary use stays well under these, per operation: a fill takes 3 to 6 `work`.
inline constexpr double kSlowWork = 16;
inline constexpr double kSlowSearch = 8;

/// The mechanism that makes this run slow, if it is slow.
std::optional<Mechanism> slowMechanism(const Sample& sample);

struct SizeRange {
  std::int64_t from = 0;
  std::int64_t to = 0;
};

struct Sweep {
  std::vector<Sample> samples; ///< By size.
  std::vector<SizeRange> slow;
  bool complete = true; ///< False if the budget ran out first.
};

/// Samples a range of sizes. Cost spikes just before a part of the table doubles, so wherever two
/// neighbouring samples differ in their peak sizes, or in being slow, the edge between them is
/// found exactly. A run is cut short once it is surely slow.
Sweep sweep(const Sampler& sample, SizeRange range, const Budget& budget);

/// The nearest sizes on each side of a slow one, within a factor of two, that ran without being
/// slow.
struct SafeSizes {
  std::optional<std::int64_t> below;
  std::optional<std::int64_t> above;
};
SafeSizes nearestSafeSizes(const Sampler& sample, const Sample& slow, const Budget& budget);

} // namespace luaadv
