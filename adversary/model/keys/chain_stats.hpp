#pragma once

#include "adversary/layers.hpp"
#include "core/costs.hpp"
#include "core/hash_part.hpp"

#include <map>

namespace luaadv::model {

/// How the live keys of a hash part spread over their home nodes.
struct ChainStats {
  std::uint64_t keys = 0;
  std::uint64_t atHome = 0;
  std::map<std::uint32_t, std::uint64_t> chainsByLength; ///< A chain here is the keys of one home.

  static ChainStats of(const HashPart& hash);

  std::uint32_t longest() const {
    return chainsByLength.empty() ? 0 : chainsByLength.rbegin()->first;
  }
  double shareAtHome() const {
    return keys == 0 ? 1 : static_cast<double>(atHome) / static_cast<double>(keys);
  }
  /// The nodes visited to find a key, on average.
  double meanSearch() const;

  friend bool operator==(const ChainStats&, const ChainStats&) = default;
};

/// What inserting keys leads to, worked out in linear time however they collide.
struct InsertedKeys {
  std::uint64_t distinct = 0;
  Sizes sizes;
  Costs costs; ///< All but probes.
  ChainStats chains;

  static InsertedKeys of(const Rules& rules, std::span<const Value> keys);
};

} // namespace luaadv::model
