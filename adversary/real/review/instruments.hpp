#pragma once

#include "adversary/real/review/change.hpp"
#include "adversary/real/review/coverage.hpp"

namespace luaadv::real {

/// What a review measures its two sides with. A pair is null if it is not to be had.
struct Instruments {
  const Patch& patch;
  Both<Interpreter> plain;
  Counters callgrind{};
  BlockCounters blocks{};
  Counters bytes{};
  double tolerance = 0;

  Counters quick() const { return {blocks.base, blocks.patched}; }
  /// For a figure that is reported.
  Counters best() const { return callgrind.base != nullptr ? callgrind : quick(); }
};

} // namespace luaadv::real
