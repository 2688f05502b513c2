#pragma once

#include "adversary/real/build/symbols.hpp"
#include "adversary/real/compare/paired_counts.hpp"
#include "adversary/real/hunt/steering.hpp"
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
  std::vector<std::int64_t> hints; ///< The numbers in the patch.
  Symbolizer symbols;

  Counters quick() const { return {blocks.base, blocks.patched}; }
  /// The quickest counters that see the interpreter's own loop, if there are any.
  Counters whole() const {
    const bool areEnough = blocks.base != nullptr && blocks.base->seesTheInterpreter();
    return areEnough || callgrind.base == nullptr ? quick() : callgrind;
  }
  /// Past the usual limits in a table's code, such as 2^16 and 200,000, and past those hinted at.
  std::int64_t largeSize() const {
    std::int64_t n = 1 << 18;
    for (const std::int64_t hint : hints)
      while (n <= 2 * hint && hint <= kLargestBredSize / 2 && n < kLargestBredSize) n *= 2;
    return n;
  }
};

} // namespace luaadv::real
