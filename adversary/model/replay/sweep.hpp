#pragma once

#include "adversary/programs/counts.hpp"

namespace luaadv::model {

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
SafeSizes nearestSafeSizes(const Sampler& sample, const Sample& slow, const Budget& budget);

} // namespace luaadv::model
