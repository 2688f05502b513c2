#include "adversary/probe/growth.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/entry_sizes.hpp"
#include "adversary/probe/layout.hpp"
#include "adversary/probe/nearby_tables.hpp"

namespace luaadv::probe {
namespace {

struct Chores {
  Allowance finding;
  Allowance counting;
} chores;

GrownTable& grownAt(int slot) { return recording->grown[static_cast<std::size_t>(slot - 1)]; }

/// Pushes the table, or nil if it has been collected, and returns its address.
const void* pushGrown(int slot) {
  pushElement(scratch, kRemembered, slot);
  return lua_topointer(scratch, -1);
}

const void* addressOfGrown(int slot) {
  const void* table = pushGrown(slot);
  pop(scratch);
  return table;
}

/// One whose table is gone, or else the one that holds least.
int spareSlot() {
  const auto worth = [](int slot) {
    const GrownTable& grown = grownAt(slot);
    return std::pair(addressOfGrown(slot) != nullptr,
                     static_cast<double>(grown.partBytes) +
                         grown.bytesPerKey * static_cast<double>(grown.keys));
  };
  int spare = 1;
  for (int slot = 2; slot <= kGrownRemembered; ++slot)
    if (worth(slot) < worth(spare)) spare = slot;
  return spare;
}

/// 0 if the owner is not found.
int startFollowing(lua_State* state, const PartChange& part) {
  int slot = 0;
  {
    const NearbyTables reach(state, 0, kFramesLookedAt);
    const auto owner = reach.ownerOf(part.block, part.bytes);
    if (!owner) return 0;
    slot = spareSlot();
    lua_pushvalue(scratch, *owner);
    setElement(scratch, kRemembered, slot);
  }
  grownAt(slot) = {.name = nameOfTable(state, 0, addressOfGrown(slot)),
                   .firstGrowth = recording->cpuTime};
  return slot;
}

/// Of the table on top of the scratch stack. Nothing if the time runs out.
std::optional<std::uint64_t> keysBefore(Nanoseconds deadline) {
  constexpr std::uint64_t kKeysPerCheck = 256;
  const int table = lua_gettop(scratch);
  std::uint64_t keys = 0;
  for (lua_pushnil(scratch); lua_next(scratch, table) != 0; pop(scratch))
    if (++keys % kKeysPerCheck == 0 && cpuNow() > deadline) {
      lua_settop(scratch, table);
      return std::nullopt;
    }
  return keys;
}

} // namespace

void forgetGrownTables() { chores = {}; }

NameId followGrowth(lua_State* state, const Account& account, const PartChange& part) {
  if (std::max(part.before, part.after) < kFollowedPart) return 0;
  int slot = kGrownRemembered;
  for (; slot > 0; --slot)
    if (const void* table = addressOfGrown(slot);
        table != nullptr && layout->owns(table, part.block, part.bytes))
      break;
  // A rehash that made a pause is worth a name at any price.
  const auto ifAffordable = [&](auto work) {
    part.bytes >= kLeastKeptBytes ? work() : chores.finding.spend(work);
  };
  if (slot == 0 && part.after > part.before)
    ifAffordable([&] { slot = startFollowing(state, part); });
  if (slot == 0) return 0;
  GrownTable& grown = grownAt(slot);
  const void* table = pushGrown(slot);
  const std::uint64_t places = std::uint64_t{layout->nodesOf(table)} + layout->slotsOf(table);
  grown.shrank = grown.shrank || places < grown.places;
  if (places > grown.places) {
    ++grown.growths;
    grown.tally = account.id();
    grown.lastGrowth = recording->cpuTime;
    // A part doubles once it is full.
    grown.keys = grown.keysAtGrowth = places / 2;
    if (layout->longestChainOf(table) < kLongChain) ifAffordable([&] { sampleEntries(grown); });
  }
  grown.places = places;
  grown.partBytes = layout->partBytesOf(table);
  pop(scratch);
  return grown.name;
}

void countGrownTables(KeyCounting counting) {
  const auto share = counting == KeyCounting::Final ? kFinalCensusShare : kChoreShare;
  const Nanoseconds deadline =
      cpuNow() + kFreeChoreTime +
      static_cast<Nanoseconds>(share * static_cast<double>(recording->cpuTime));
  for (int slot = 1; slot <= kGrownRemembered; ++slot) {
    GrownTable& grown = grownAt(slot);
    const auto count = [&] {
      const std::uint64_t length = lengthAt(scratch, -1);
      grown.keys =
          keysBefore(deadline).value_or(std::max(grown.keys, length <= grown.places ? length : 0));
    };
    if (pushGrown(slot) == nullptr) {
      if (grown.goneAt == 0 && grown.growths > 0) grown.goneAt = recording->cpuTime;
    } else if (grown.grewSteadily()) {
      counting == KeyCounting::Final ? count() : chores.counting.spend(count);
    }
    pop(scratch);
  }
}

} // namespace luaadv::probe
