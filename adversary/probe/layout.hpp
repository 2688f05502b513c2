// How this build lays a table out in memory. Nothing is assumed: it is learnt from tables of known
// sizes.
#pragma once

#include "adversary/probe/lua_api.hpp"

#include <bit>
#include <optional>

namespace luaadv::probe {

/// The blocks of one part of a table: a power of two of items, with or without a header.
struct BlockLayout {
  std::size_t itemBytes = 0;
  std::size_t headerBytes = 0;

  /// 0 if no such block has this size. It runs for each allocation, so it does not divide.
  std::uint32_t itemsIn(std::size_t bytes) const {
    const std::uint32_t items = bytes > headerBytes ? itemsInExactly(bytes - headerBytes) : 0;
    // A hash part of a few nodes does without its header.
    return items != 0 || headerBytes == 0 || bytes > 4 * itemBytes ? items : itemsInExactly(bytes);
  }

private:
  std::uint32_t itemsInExactly(std::size_t bytes) const {
    const int doublings = std::countr_zero(bytes) - std::countr_zero(itemBytes);
    const bool fits = doublings >= 0 && doublings < 32 && bytes == itemBytes << doublings;
    return fits ? std::uint32_t{1} << doublings : 0;
  }
};

/// A number somewhere in a structure.
struct Member {
  std::size_t offset = 0;
  std::size_t bytes = 0;

  std::uint64_t in(const void* structure) const;
};

struct Layout {
  BlockLayout hash;
  BlockLayout array;
  std::size_t tableBytes = 0;
  bool tagsObjects = false; ///< The allocator is told which new blocks are objects.
  Member nodes;
  Member nodeCount; ///< One byte for a logarithm, or four for a mask.
  Member slotCount;
  std::optional<Member> link;
  bool linkIsRelative = false;

  /// Nothing if the allocations show no array part and hash part.
  static std::optional<Layout> learn(lua_State* state);

  const char* firstNodeOf(const void* table) const;
  std::uint32_t nodesOf(const void* table) const;
  std::uint32_t slotsOf(const void* table) const;
  std::uint64_t partBytesOf(const void* table) const;
  /// Of the table at `index`: the length of a list, or else the usual load of its hash part.
  std::uint64_t likelyKeysOf(lua_State* state, int index) const;
  /// Whether either part of the table lies in this block.
  bool owns(const void* table, const void* block, std::size_t bytes) const;
  /// The longest chain that a sample of the nodes leads into.
  std::uint32_t longestChainOf(const void* table) const;
  /// The nodes that hold no value. It needs the table at `index`, with room on the stack.
  std::uint32_t freeNodesOf(lua_State* state, int index) const;
};

/// The layout of the interpreter that is being profiled.
inline std::optional<Layout> layout;

} // namespace luaadv::probe
