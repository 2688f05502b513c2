// Wraps the interpreter's allocator, to see rehashes. A rehash allocates a hash part and frees the
// old one, with at most the array part's calls in between.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

struct PartChange {
  std::uint32_t before = 0;
  std::uint32_t after = 0;
  const void* block = nullptr; ///< Null if the part did not change.
  std::size_t bytes = 0;

  bool happened() const { return before != 0; }
};

/// What the allocator has done since `forgetAllocations`.
struct Allocations {
  PartChange hash; ///< The largest change of a hash part.
  PartChange array;
  PartChange latest; ///< The last change of either part. Its block is still in use.
  bool shrank = false;
  std::uint32_t frees = 0;
  std::uint64_t bytes = 0;
  std::size_t latestBytes = 0; ///< Of the last new block, however long ago.
};

const Allocations& allocations();
/// Whether this is a rehash so large that the tracer always times it.
bool isLargeRehash(const Allocations& made);
void forgetAllocations();
void noteAllBlocks();
/// From now on, notes only the blocks of tables that are large enough to follow.
void noteLargeBlocksOnly();

/// Calls the function on top of the stack, and leaves its result. What it allocates is not charged
/// to the program.
void callUnnoted(lua_State* state);

/// False if the process has had too many different allocators.
bool watchAllocator(lua_State* state);
void releaseAllocator(lua_State* state);

} // namespace luaadv::probe
