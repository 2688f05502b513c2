// Reads a real interpreter's rehashes from the calls of its allocator, which watch.c prints.
#pragma once

#include "adversary/layers.hpp"
#include "core/sizing.hpp"

#include <istream>
#include <span>
#include <vector>

namespace luaadv::real {

/// One call of the interpreter's allocator, during operation `op`. An absent block has address 0.
struct Allocation {
  std::uint64_t op = 0;
  std::uint64_t oldAddress = 0;
  std::uint64_t oldBytes = 0;
  std::uint64_t newAddress = 0;
  std::uint64_t newBytes = 0;

  /// From what follows the word `alloc` in the output of watch.c.
  static Allocation read(std::istream& words);
};

/// Every call in the output of watch.c, whatever else was printed between them.
std::vector<Allocation> allocationsIn(const std::string& output);

/// How one build lays a table out in memory.
struct Layout {
  std::uint64_t nodeBytes = 0;
  std::uint64_t hashHeaderBytes = 0;
  std::uint64_t slotBytes = 0;
  std::uint64_t smallestHashBytes = 0;
  bool arrayFirst = false; ///< A resize allocates the array part before the hash part.

  /// Works it out from the tables that drivers/calibrate.lua makes. Nothing if they show no such
  /// layout.
  static std::optional<Layout> calibrate(std::span<const Allocation> allocations);
  bool couldBeHashPart(std::uint64_t bytes) const;
};

struct RehashEvent {
  std::uint64_t op = 0;
  Sizes after;
  friend bool operator==(const RehashEvent&, const RehashEvent&) = default;
};

/// Each operation that allocates is one rehash. `keysAt[op - 1]` is the number of keys that it
/// counted, which tells the two parts apart where their bytes cannot.
std::vector<RehashEvent> rehashesIn(std::span<const Allocation> allocations, const Layout& layout,
                                    std::span<const std::uint32_t> keysAt);

std::uint64_t peakBytes(std::span<const Allocation> allocations);

} // namespace luaadv::real
