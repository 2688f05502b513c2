#pragma once

#include "adversary/real/review/change.hpp"
#include "adversary/real/review/coverage.hpp"

namespace luaadv::real {

/// The builds and the counters of a review. A pair of counters is null if it is not available.
struct Instruments {
  const Patch& patch;
  Both<Interpreter> plain;
  Counters callgrind{};
  BlockCounters blocks{};
  Counters bytes{};
  double tolerance = 0;

  Counters quick() const { return {blocks.base, blocks.patched}; }
  /// The most exact counters, for a figure that is reported.
  Counters best() const { return callgrind.base != nullptr ? callgrind : quick(); }
};

} // namespace luaadv::real
