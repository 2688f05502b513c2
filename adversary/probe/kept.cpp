#include "adversary/probe/kept.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/reach.hpp"
#include "adversary/probe/shape.hpp"
#include "adversary/probe/stack.hpp"

namespace luaadv::probe {
namespace {

/// The block of each of the recording's parts, or null.
std::array<const void*, std::tuple_size_v<decltype(Recording::kept)>> keptBlocks;
Nanoseconds checkingTime = 0;
/// The finalizer of profile.lua, and the function that it calls.
constexpr int kOwnFrames = 2;

std::uint64_t keysUpTo(int index, std::uint64_t most) {
  const int top = lua_gettop(bench);
  std::uint64_t keys = 0;
  for (lua_pushnil(bench); keys < most && lua_next(bench, index) != 0; pop(bench)) ++keys;
  lua_settop(bench, top);
  return keys;
}

/// A table that is not found may be garbage that a minor collection has left.
void check(KeptPart& part, const void* block, const Reach& reach, Place here) {
  for (int index = Reach::kFirst; index <= reach.last(); ++index) {
    const void* table = lua_topointer(bench, index);
    if (lua_type(bench, index) != kTable || !shape->owns(table, block, part.bytes)) continue;
    // Each step of a traversal searches a chain.
    if (shape->longestChainOf(table) >= kLongChain) return;
    const std::uint64_t few = (shape->nodesOf(table) + shape->slotsOf(table)) / kPlacesPerKeptKey;
    part.keys = keysUpTo(index, few);
    part.timesSeen = part.keys < few ? part.timesSeen + 1 : 0;
    part.seen = here;
    return;
  }
}

} // namespace

void forgetAllParts() {
  keptBlocks = {};
  checkingTime = 0;
}

void followPart(const PartChange& change) {
  if (change.bytes < kLeastKeptBytes) return;
  const auto unused = std::ranges::find(keptBlocks, nullptr);
  if (unused == keptBlocks.end()) return;
  *unused = change.block;
  recording->kept[static_cast<std::size_t>(unused - keptBlocks.begin())] = {.bytes = change.bytes};
}

void placePart(const void* block, Place place) {
  for (std::size_t at = 0; block != nullptr && at < keptBlocks.size(); ++at)
    if (keptBlocks[at] == block) recording->kept[at].grown = place;
}

void forgetPart(const void* block) {
  for (std::size_t at = 0; at < keptBlocks.size(); ++at)
    if (keptBlocks[at] == block) {
      keptBlocks[at] = nullptr;
      recording->kept[at].freedAt = recording->cpuTime + 1;
    }
}

void checkKeptParts(lua_State* state) {
  if (std::ranges::count(keptBlocks, nullptr) == std::ssize(keptBlocks)) return;
  if (static_cast<double>(checkingTime - kFreeCheckingTime) >
      kCheckingShare * static_cast<double>(recording->cpuTime))
    return;
  const Nanoseconds start = cpuNow();
  const Reach reach(state, kFramesSearched);
  for (std::size_t at = 0; at < keptBlocks.size(); ++at)
    if (keptBlocks[at] != nullptr)
      check(recording->kept[at], keptBlocks[at], reach, placeFrom(state, kOwnFrames));
  checkingTime += cpuNow() - start;
}

} // namespace luaadv::probe
