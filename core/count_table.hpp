// The searches do not need to know which keys a table holds, only how many lie in each range (see
// sizing.hpp). A CountTable is that much of a table, and is small enough to search over.
#pragma once

#include "core/costs.hpp"

namespace luaadv {

enum class Change : std::uint8_t {
  Insert,          ///< A new key; in the hash part it takes a free node, or rehashes.
  InsertOnTomb,    ///< A new or revived key that takes a tombstone.
  InsertTombstone, ///< Nil on an absent key, where the rules make that insert it.
  Delete,
};

/// `count` operations of one kind on keys of one range.
struct Batch {
  Change change = Change::Insert;
  Range range = kNoRange;
  std::uint32_t count = 1;
};

/// These counts decide every cost but `probes`. Every operation on a Table that changes its counts
/// is a step of the CountTable. With inserts alone the converse holds too. With deletes, a step may
/// need a key with a particular home node, and its range may have none.
struct CountTable {
  Census live{};
  Sizes sizes;
  std::uint32_t liveNodes = 0;
  std::uint32_t tombstones = 0;
  std::uint32_t debt = 0;

  std::uint32_t freeNodes() const { return sizes.hash - liveNodes - tombstones; }
  bool inArray(const Rules& rules, Range range) const {
    return range < rangesIn(rules, sizes.array);
  }
  /// How many keys of `range` are absent.
  std::uint32_t room(const Rules& rules, Range range) const {
    return range == kNoRange ? ~0U : keysIn(rules, range) - live[range];
  }

  /// Whether one such operation can happen now.
  bool allows(const Rules& rules, Change change, Range range) const;
  /// Performs operations that are allowed, and adds their costs.
  void apply(const Rules& rules, Batch batch, Costs& costs);

  friend bool operator==(const CountTable&, const CountTable&) = default;

private:
  void insertNodes(const Rules& rules, Batch batch, Costs& costs);
};

struct CountTableHash {
  std::size_t operator()(const CountTable& table) const;
};

} // namespace luaadv
