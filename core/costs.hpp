#pragma once

#include "core/sizing.hpp"

#include <string_view>

namespace luaadv {

enum class Cost : std::uint8_t { Rehashes, Nodes, Work, Calls, Probes };
inline constexpr std::array<std::string_view, 5> kCostNames = {"rehashes", "nodes", "work", "calls",
                                                               "probes"};

/// What a table has done so far. docs/models.md defines each cost.
struct Costs {
  std::uint64_t ops = 0;
  std::uint64_t rehashes = 0;
  std::uint64_t nodes = 0;
  std::uint64_t work = 0;
  std::uint64_t calls = 0;
  std::uint64_t probes = 0;
  std::uint64_t rehashProbes = 0; ///< The part of `probes` made inside rehashes.
  std::uint64_t resizedSlots = 0; ///< The part of `work` that is changes in the array's size.
  /// The part of `probes` on long chains whose keys have many homes.
  std::uint64_t splicedProbes = 0;

  /// Adds all of a rehash's costs but its probes, which depend on the layout.
  void add(const Rehash& rehash) {
    const auto [before, after] = std::pair{rehash.before, rehash.after};
    ++rehashes;
    nodes += after.hash;
    const std::uint64_t resized =
        after.array > before.array ? after.array - before.array : before.array - after.array;
    resizedSlots += resized;
    work += resized + before.hash + after.hash + (rehash.arrayRead ? before.array : 0);
    calls += rehash.movedKeys;
  }

  std::uint64_t operator[](Cost cost) const {
    return std::array{rehashes, nodes, work, calls, probes}[static_cast<std::size_t>(cost)];
  }
  double perOperation(Cost cost) const {
    return ops == 0 ? 0 : static_cast<double>((*this)[cost]) / static_cast<double>(ops);
  }
  friend bool operator==(const Costs&, const Costs&) = default;
};

/// What one rehash adds to a cost.
inline std::uint64_t costOf(const Rehash& rehash, Cost cost) {
  Costs costs;
  costs.add(rehash);
  return costs[cost];
}

} // namespace luaadv
