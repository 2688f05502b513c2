#include "adversary/probe/allocator.hpp"

#include "adversary/probe/kept.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/shape.hpp"
#include "adversary/probe/threads.hpp"
#include "adversary/probe/tracer.hpp"
#include "adversary/probe/tuning.hpp"

#include <atomic>
#include <utility>

namespace luaadv::probe {
namespace {

/// A new block that may turn out to be a part of a table, if the old part is freed soon enough.
struct Candidate {
  PartChange change;
  std::uint64_t lastCall = 0;
};

/// Between a hash part and the freeing of the old one: a new array part, and the old one freed.
constexpr std::uint64_t kCallsOfHashChange = 3;

Allocator originalAllocator = nullptr;
void* originalContext = nullptr;
bool ownCall = false;
std::atomic<std::size_t> leastNotedBytes = 0;
Allocations seen;
std::uint64_t calls = 0;
Candidate newHash;
Candidate newArray;

void noteChange(const PartChange& change, PartChange& largest) {
  followPart(change);
  if (change.after >= largest.after) largest = change;
  seen.latest = change;
  seen.shrank = seen.shrank || change.after < change.before;
}

void noteArray(PartChange change) {
  if (change.before == change.after) return;
  if (std::max(change.before, change.after) >= kTimedSlots) traceLargeRehash();
  noteChange(change, seen.array);
}

void noteNew(void* block, std::size_t bytes) {
  if (const std::uint32_t nodes = shape->hash.itemsIn(bytes); nodes != 0) {
    if (nodes >= kTimedNodes) traceLargeRehash();
    newHash = {{0, nodes, block, bytes}, calls + kCallsOfHashChange};
  } else if (const std::uint32_t slots = shape->array.itemsIn(bytes); slots != 0) {
    newArray = {{0, slots, block, bytes}, calls + 1};
  }
}

void noteFreed(std::size_t bytes) {
  newArray.change.before = calls <= newArray.lastCall ? shape->array.itemsIn(bytes) : 0;
  newHash.change.before = calls <= newHash.lastCall ? shape->hash.itemsIn(bytes) : 0;
  if (newArray.change.happened()) {
    noteArray(newArray.change);
  } else if (newHash.change.happened()) {
    newHash.lastCall = 0;
    if (newHash.change.before >= kTimedNodes) traceLargeRehash();
    noteChange(newHash.change, seen.hash);
    placeRehash();
  }
}

[[gnu::noinline]] void* allocateAndNote(void* block, std::size_t oldSize, std::size_t newSize) {
  const bool fresh = block == nullptr;
  if (!fresh && oldSize >= kLeastKeptBytes && oldSize != newSize) forgetPart(block);
  void* made = originalAllocator(originalContext, block, oldSize, newSize);
  if (ownCall || (newSize == 0 ? fresh : made == nullptr)) return made;
  ++calls;
  if (newSize == 0) {
    ++seen.frees;
    noteFreed(oldSize);
    return made;
  }
  seen.bytes += fresh ? newSize : newSize - std::min(oldSize, newSize);
  if (fresh) {
    if (!shape->tagsObjects || oldSize == 0) noteNew(made, newSize);
  } else if (const PartChange change{shape->array.itemsIn(oldSize), shape->array.itemsIn(newSize),
                                     made, newSize};
             change.before != 0 && change.after != 0) {
    noteArray(change);
  }
  return made;
}

/// Outside a window, a small block costs only these few lines.
void* watching(void* /*context*/, void* block, std::size_t oldSize, std::size_t newSize) {
  const std::size_t before = block == nullptr ? 0 : oldSize;
  if (newSize > before && !ownCall) {
    seen.latestBytes = newSize;
    recording->allocatedBytes += newSize - before;
  } else if (newSize == 0 && before >= kLeastThreadBytes) {
    forgetThreadIn(block, before);
  }
  if (std::max(before, newSize) >= leastNotedBytes.load(std::memory_order_relaxed))
    return allocateAndNote(block, oldSize, newSize);
  return originalAllocator(originalContext, block, oldSize, newSize);
}

} // namespace

const Allocations& allocations() { return seen; }

void forgetAllocations() { seen = {.latestBytes = seen.latestBytes}; }

void noteAllBlocks() { leastNotedBytes = 0; }

void noteLargeBlocksOnly() {
  if (shape)
    leastNotedBytes =
        std::min(kTimedNodes * shape->hash.itemBytes, kTimedSlots * shape->array.itemBytes);
}

void callUnnoted(lua_State* state) {
  const bool was = std::exchange(ownCall, true);
  callForOneResult(state);
  ownCall = was;
}

void watchAllocator(lua_State* state) {
  originalAllocator = lua_getallocf(state, &originalContext);
  // The context stays the host's own, since some hosts ask for it.
  lua_setallocf(state, watching, originalContext);
}

void releaseAllocator(lua_State* state) {
  if (lua_getallocf(state, nullptr) == watching)
    lua_setallocf(state, originalAllocator, originalContext);
}

} // namespace luaadv::probe
