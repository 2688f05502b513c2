#include "adversary/probe/kept.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/stack.hpp"
#include "adversary/probe/tuning.hpp"

namespace luaadv::probe {
namespace {

/// The block of each of the recording's parts, or null.
std::array<const void*, std::tuple_size_v<decltype(Recording::kept)>> keptBlocks;
Allowance checking;

std::uint64_t keysUpTo(int index, std::uint64_t most) {
  const int top = lua_gettop(scratch);
  std::uint64_t keys = 0;
  for (lua_pushnil(scratch); keys < most && lua_next(scratch, index) != 0; pop(scratch)) ++keys;
  lua_settop(scratch, top);
  return keys;
}

/// Returns the table if it is nearly empty. One that is not found may be garbage that a minor
/// collection has left.
const void* check(KeptPart& part, const void* block, const NearbyTables& reach) {
  const auto index = reach.ownerOf(block, part.bytes);
  const void* table = index ? lua_topointer(scratch, *index) : nullptr;
  // Each step of a traversal searches a chain.
  if (!index || layout->longestChainOf(table) >= kLongChain) return nullptr;
  const std::uint64_t few = (layout->nodesOf(table) + layout->slotsOf(table)) / kPlacesPerKeptKey;
  part.keys = keysUpTo(*index, few);
  part.timesSeen = part.keys < few ? part.timesSeen + 1 : 0;
  return part.timesSeen > 0 ? table : nullptr;
}

void checkAll(lua_State* state) {
  decltype(keptBlocks) emptied{};
  {
    const NearbyTables reach(state, 0, kFramesSearched);
    for (std::size_t at = 0; at < keptBlocks.size(); ++at)
      if (keptBlocks[at] != nullptr)
        emptied[at] = check(recording->kept[at], keptBlocks[at], reach);
  }
  for (std::size_t at = 0; at < emptied.size(); ++at) {
    KeptPart& part = recording->kept[at];
    if (emptied[at] != nullptr) part.seen = placeFrom(state, 0);
    if (emptied[at] != nullptr && part.name == 0) part.name = nameOfTable(state, 0, emptied[at]);
  }
}

} // namespace

void forgetAllParts() {
  keptBlocks = {};
  checking = {};
}

void followPart(const PartChange& change) {
  if (change.bytes < kLeastKeptBytes) return;
  const auto unused = std::ranges::find(keptBlocks, nullptr);
  if (unused == keptBlocks.end()) return;
  *unused = change.block;
  recording->kept[static_cast<std::size_t>(unused - keptBlocks.begin())] = {.bytes = change.bytes};
}

void placePart(const void* block, TallyId grown) {
  for (std::size_t at = 0; block != nullptr && at < keptBlocks.size(); ++at)
    if (keptBlocks[at] == block) recording->kept[at].grown = grown;
}

void forgetPart(const void* block) {
  for (std::size_t at = 0; at < keptBlocks.size(); ++at)
    if (keptBlocks[at] == block) {
      keptBlocks[at] = nullptr;
      recording->kept[at].freedAt = recording->cpuTime + 1;
    }
}

bool followsAnyPart() { return std::ranges::count(keptBlocks, nullptr) < std::ssize(keptBlocks); }

void checkKeptParts(lua_State* state) {
  if (followsAnyPart()) checking.spend([&] { checkAll(state); });
}

} // namespace luaadv::probe
