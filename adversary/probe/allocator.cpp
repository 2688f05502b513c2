#include "adversary/probe/allocator.hpp"

#include "adversary/probe/kept.hpp"
#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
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

constexpr std::size_t kMostAllocators = 8;

struct Watch {
  /// Another state may have been given one of our wrappers, and keep it for good. So each allocator
  /// that was ever watched has a wrapper of its own.
  std::array<Allocator, kMostAllocators> originals{};
  std::atomic<Allocator> watched = nullptr; ///< One of the originals.
  bool ownCall = false;
  std::atomic<std::size_t> leastNotedBytes = 0;
  Allocations seen;
  std::uint64_t calls = 0;
  Candidate newHash;
  Candidate newArray;
  std::array<std::uint32_t, 32> followedOfSize{};
} watch;

/// A large rehash is always timed, and a smaller one now and then, to find the tables that grow.
void considerTracing(std::uint32_t places, std::uint32_t alwaysTimed) {
  std::uint32_t& followed = watch.followedOfSize[std::bit_width(places | 1U) - 1];
  if (places >= alwaysTimed) return traceRehash();
  if (places < kFollowedPart ||
      followed >= kFirstFollowed + recording->cpuTime / kFollowingInterval)
    return;
  ++followed;
  traceRehash();
}

void noteChange(const PartChange& change, PartChange& largest) {
  followPart(change);
  if (change.after >= largest.after) largest = change;
  watch.seen.latest = change;
  watch.seen.shrank = watch.seen.shrank || change.after < change.before;
}

void noteArray(PartChange change) {
  if (change.before == change.after) return;
  considerTracing(std::max(change.before, change.after), kTimedSlots);
  noteChange(change, watch.seen.array);
}

void noteNew(void* block, std::size_t bytes) {
  if (const std::uint32_t nodes = layout->hash.itemsIn(bytes); nodes != 0) {
    if (nodes >= kTimedNodes) traceRehash();
    watch.newHash = {{0, nodes, block, bytes}, watch.calls + kCallsOfHashChange};
  } else if (const std::uint32_t slots = layout->array.itemsIn(bytes); slots != 0) {
    watch.newArray = {{0, slots, block, bytes}, watch.calls + 1};
  }
}

void noteFreed(std::size_t bytes) {
  watch.newArray.change.before =
      watch.calls <= watch.newArray.lastCall ? layout->array.itemsIn(bytes) : 0;
  watch.newHash.change.before =
      watch.calls <= watch.newHash.lastCall ? layout->hash.itemsIn(bytes) : 0;
  if (watch.newArray.change.happened()) {
    noteArray(watch.newArray.change);
  } else if (watch.newHash.change.happened()) {
    watch.newHash.lastCall = 0;
    considerTracing(std::max(watch.newHash.change.before, watch.newHash.change.after), kTimedNodes);
    noteChange(watch.newHash.change, watch.seen.hash);
    placeRehash();
  }
}

[[gnu::noinline]] void* allocateAndNote(Allocator original, void* context, void* block,
                                        std::size_t oldSize, std::size_t newSize) {
  const bool fresh = block == nullptr;
  if (!fresh && oldSize >= kLeastKeptBytes && oldSize != newSize) forgetPart(block);
  void* made = original(context, block, oldSize, newSize);
  if (watch.ownCall || (newSize == 0 ? fresh : made == nullptr)) return made;
  ++watch.calls;
  if (newSize == 0) {
    ++watch.seen.frees;
    noteFreed(oldSize);
    return made;
  }
  watch.seen.bytes += fresh ? newSize : newSize - std::min(oldSize, newSize);
  if (fresh) {
    if (!layout->tagsObjects || oldSize == 0) noteNew(made, newSize);
  } else if (const PartChange change{layout->array.itemsIn(oldSize), layout->array.itemsIn(newSize),
                                     made, newSize};
             change.before != 0 && change.after != 0) {
    noteArray(change);
  }
  return made;
}

/// Outside a window, a small block costs only these few lines.
template <std::size_t Slot>
void* watching(void* context, void* block, std::size_t oldSize, std::size_t newSize) {
  const Allocator original = watch.originals[Slot];
  const std::size_t before = block == nullptr ? 0 : oldSize;
  // A host may hand the watched state to another thread.
  if (newSize == 0 && before >= kLeastThreadBytes) forgetThreadIn(block, before);
  if (original != watch.watched.load(std::memory_order_relaxed) || !isWatchedThread())
    return original(context, block, oldSize, newSize);
  if (newSize > before && !watch.ownCall) {
    watch.seen.latestBytes = newSize;
    recording->allocatedBytes += newSize - before;
  }
  if (std::max(before, newSize) >= watch.leastNotedBytes.load(std::memory_order_relaxed))
    return allocateAndNote(original, context, block, oldSize, newSize);
  return original(context, block, oldSize, newSize);
}

constexpr auto kWrappers = []<std::size_t... Slot>(std::index_sequence<Slot...>) {
  return std::array<Allocator, kMostAllocators>{watching<Slot>...};
}(std::make_index_sequence<kMostAllocators>());

/// The allocator behind one of our wrappers, or else the same one.
Allocator unwrapped(Allocator allocator) {
  const auto slot =
      static_cast<std::size_t>(std::ranges::find(kWrappers, allocator) - kWrappers.begin());
  return slot < kMostAllocators ? watch.originals[slot] : allocator;
}

} // namespace

const Allocations& allocations() { return watch.seen; }

bool isLargeRehash(const Allocations& made) {
  return std::max(made.hash.before, made.hash.after) >= kTimedNodes ||
         std::max(made.array.before, made.array.after) >= kTimedSlots;
}

void forgetAllocations() { watch.seen = {.latestBytes = watch.seen.latestBytes}; }

void noteAllBlocks() { watch.leastNotedBytes = 0; }

void noteLargeBlocksOnly() {
  if (layout)
    watch.leastNotedBytes =
        kFollowedPart * std::min(layout->hash.itemBytes / 2, layout->array.itemBytes / 2);
}

void callUnnoted(lua_State* state) {
  const bool was = std::exchange(watch.ownCall, true);
  callForOneResult(state);
  watch.ownCall = was;
}

bool watchAllocator(lua_State* state) {
  void* context = nullptr;
  const Allocator original = unwrapped(lua_getallocf(state, &context));
  std::size_t slot = 0;
  while (slot < kMostAllocators && watch.originals[slot] != nullptr &&
         watch.originals[slot] != original)
    ++slot;
  if (slot == kMostAllocators) return false;
  watch.watched = watch.originals[slot] = original;
  watch.followedOfSize = {};
  // The context stays the host's own, since some hosts ask for it.
  lua_setallocf(state, kWrappers[slot], context);
  return true;
}

void releaseAllocator(lua_State* state) {
  void* context = nullptr;
  const Allocator original = unwrapped(lua_getallocf(state, &context));
  lua_setallocf(state, original, context);
  watch.watched = nullptr;
}

} // namespace luaadv::probe
