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

struct Watch {
  Allocator originalAllocator = nullptr;
  void* originalContext = nullptr;
  bool ownCall = false;
  std::atomic<std::size_t> leastNotedBytes = 0;
  Allocations seen;
  std::uint64_t calls = 0;
  Candidate newHash;
  Candidate newArray;
} watch;

void noteChange(const PartChange& change, PartChange& largest) {
  followPart(change);
  if (change.after >= largest.after) largest = change;
  watch.seen.latest = change;
  watch.seen.shrank = watch.seen.shrank || change.after < change.before;
}

void noteArray(PartChange change) {
  if (change.before == change.after) return;
  if (std::max(change.before, change.after) >= kTimedSlots) traceLargeRehash();
  noteChange(change, watch.seen.array);
}

void noteNew(void* block, std::size_t bytes) {
  if (const std::uint32_t nodes = shape->hash.itemsIn(bytes); nodes != 0) {
    if (nodes >= kTimedNodes) traceLargeRehash();
    watch.newHash = {{0, nodes, block, bytes}, watch.calls + kCallsOfHashChange};
  } else if (const std::uint32_t slots = shape->array.itemsIn(bytes); slots != 0) {
    watch.newArray = {{0, slots, block, bytes}, watch.calls + 1};
  }
}

void noteFreed(std::size_t bytes) {
  watch.newArray.change.before =
      watch.calls <= watch.newArray.lastCall ? shape->array.itemsIn(bytes) : 0;
  watch.newHash.change.before =
      watch.calls <= watch.newHash.lastCall ? shape->hash.itemsIn(bytes) : 0;
  if (watch.newArray.change.happened()) {
    noteArray(watch.newArray.change);
  } else if (watch.newHash.change.happened()) {
    watch.newHash.lastCall = 0;
    if (watch.newHash.change.before >= kTimedNodes) traceLargeRehash();
    noteChange(watch.newHash.change, watch.seen.hash);
    placeRehash();
  }
}

[[gnu::noinline]] void* allocateAndNote(void* block, std::size_t oldSize, std::size_t newSize) {
  const bool fresh = block == nullptr;
  if (!fresh && oldSize >= kLeastKeptBytes && oldSize != newSize) forgetPart(block);
  void* made = watch.originalAllocator(watch.originalContext, block, oldSize, newSize);
  if (watch.ownCall || (newSize == 0 ? fresh : made == nullptr)) return made;
  ++watch.calls;
  if (newSize == 0) {
    ++watch.seen.frees;
    noteFreed(oldSize);
    return made;
  }
  watch.seen.bytes += fresh ? newSize : newSize - std::min(oldSize, newSize);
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
  if (newSize > before && !watch.ownCall) {
    watch.seen.latestBytes = newSize;
    recording->allocatedBytes += newSize - before;
  } else if (newSize == 0 && before >= kLeastThreadBytes) {
    forgetThreadIn(block, before);
  }
  if (std::max(before, newSize) >= watch.leastNotedBytes.load(std::memory_order_relaxed))
    return allocateAndNote(block, oldSize, newSize);
  return watch.originalAllocator(watch.originalContext, block, oldSize, newSize);
}

} // namespace

const Allocations& allocations() { return watch.seen; }

void forgetAllocations() { watch.seen = {.latestBytes = watch.seen.latestBytes}; }

void noteAllBlocks() { watch.leastNotedBytes = 0; }

void noteLargeBlocksOnly() {
  if (shape)
    watch.leastNotedBytes =
        std::min(kTimedNodes * shape->hash.itemBytes, kTimedSlots * shape->array.itemBytes);
}

void callUnnoted(lua_State* state) {
  const bool was = std::exchange(watch.ownCall, true);
  callForOneResult(state);
  watch.ownCall = was;
}

void watchAllocator(lua_State* state) {
  watch.originalAllocator = lua_getallocf(state, &watch.originalContext);
  // The context stays the host's own, since some hosts ask for it.
  lua_setallocf(state, watching, watch.originalContext);
}

void releaseAllocator(lua_State* state) {
  if (lua_getallocf(state, nullptr) == watching)
    lua_setallocf(state, watch.originalAllocator, watch.originalContext);
}

} // namespace luaadv::probe
