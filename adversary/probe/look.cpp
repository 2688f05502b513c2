#include "adversary/probe/look.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/layout.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/samples.hpp"
#include "adversary/probe/stack.hpp"

namespace luaadv::probe {
namespace {

/// The first two steps of a traversal: the gap may be before the first key or after it.
Nanoseconds timeOfNext(int index) {
  const int top = lua_gettop(scratch);
  const Nanoseconds start = cpuNow();
  lua_pushnil(scratch);
  if (lua_next(scratch, index) != 0) {
    pop(scratch);
    lua_next(scratch, index);
  }
  lua_settop(scratch, top);
  return cpuNow() - start;
}

/// The tables of a look, which are named once no `NearbyTables` is in use.
struct Found {
  const void* rehashed = nullptr;
  const void* chained = nullptr;
  const void* sparse = nullptr;
  std::array<const void*, std::tuple_size_v<decltype(Look::lists)>> lists{};
};

void examine(int index, Look& look, Found& found) {
  const void* table = lua_topointer(scratch, index);
  const std::uint32_t nodes = layout->nodesOf(table);
  const std::uint32_t places = nodes + layout->slotsOf(table);
  if (places < kSmallestExamined) return;
  const std::uint32_t longest = layout->longestChainOf(table);
  if (longest > look.chained.longest) {
    look.chained = {nodes, longest};
    found.chained = table;
  }
  // Only what is slow twice is the table's doing.
  if (timeOfNext(index) > look.sparse.step)
    if (const Nanoseconds again = timeOfNext(index); again > look.sparse.step) {
      look.sparse = {places, again};
      found.sparse = table;
    }
  if (isWeak(index, 'k')) look.weakKeyedNodes = std::max(look.weakKeyedNodes, nodes);
}

void examineRehashed(int index, const Tally& tally, Look& look, Found& found) {
  const void* table = found.rehashed = lua_topointer(scratch, index);
  look.rehashed = {layout->nodesOf(table), layout->slotsOf(table)};
  // Counting keys takes a search for each, and is of no use beside a far larger array part.
  if (tally.activity == Activity::Rebuild && layout->longestChainOf(table) < kLongChain &&
      look.rehashed.slots / kSmallPart <= look.rehashed.nodes)
    look.rehashed.freeNodes = layout->freeNodesOf(scratch, index);
}

/// Chains, gaps and the table that was rehashed, which may have been handed down by a caller.
void lookAtLayouts(lua_State* state, Tally& tally, const PartChange& part, Look& look,
                   Found& found) {
  const NearbyTables reach(state, 0, kFramesLookedAt);
  for (int index = NearbyTables::kFirst; index <= reach.last(); ++index)
    if (lua_type(scratch, index) == kTable) examine(index, look, found);
  look.sparse.iterated = reach.iteratesByNext() && found.sparse == reach.iterated();
  if (const auto owner = part.happened() ? reach.ownerOf(part.block, part.bytes) : std::nullopt)
    examineRehashed(*owner, tally, look, found);
  if (look.chained.longest >= kLongChain)
    sampleKeys(*reach.indexOf(found.chained), look.chained.longest, tally);
}

/// The `__index` tables behind the one at `index`, with the names that the first few have.
Look::Heir ancestryOf(int index) {
  Look::Heir heir;
  const int top = lua_gettop(scratch);
  lua_pushvalue(scratch, index);
  for (; heir.ancestors < kMostAncestors; ++heir.ancestors) {
    pushMetafield(top + 1, kIndexKey);
    if (lua_type(scratch, -1) != kTable) break;
    replaceWithTop(scratch, top + 1);
  }
  lua_settop(scratch, top);
  if (heir.ancestors < kLongAncestry) return {};
  lua_pushvalue(scratch, index);
  for (std::uint32_t near = 0; near < kLongAncestry; ++near) {
    std::uint32_t left = kMostFields;
    for (lua_pushnil(scratch); left-- > 0 && lua_next(scratch, top + 1) != 0; pop(scratch))
      if (lua_type(scratch, -2) == kString) heir.nearNames.add(lua_tolstring(scratch, -2, nullptr));
    lua_settop(scratch, top + 1);
    pushMetafield(top + 1, kIndexKey);
    replaceWithTop(scratch, top + 1);
  }
  lua_settop(scratch, top);
  return heir;
}

/// What the line's own function can spell: long lists, and objects with many ancestors.
void lookAtVariables(lua_State* state, int level, Tally& tally, Look& look, Found& found) {
  const NearbyTables reach(state, level, 1);
  std::size_t count = 0;
  const auto addList = [&](int index) {
    const std::uint64_t length = layout->likelyKeysOf(scratch, index);
    if (length < kLongList || count == look.lists.size()) return;
    found.lists[count] = lua_topointer(scratch, index);
    look.lists[count] = {
        reach.spellingOf(index), 0, static_cast<std::uint32_t>(length),
        found.lists[count] == reach.iterated(),
        static_cast<std::uint32_t>(hashOf(reinterpret_cast<std::uintptr_t>(found.lists[count])))};
    ++count;
  };
  const auto iterated = reach.indexOf(reach.iterated());
  if (iterated) addList(*iterated);
  for (int index = NearbyTables::kFirst; index <= reach.last(); ++index) {
    if (lua_type(scratch, index) != kTable) continue;
    if (index != iterated) addList(index);
    if (Look::Heir heir = ancestryOf(index); heir.ancestors > look.heir.ancestors) {
      heir.spelling = reach.spellingOf(index);
      if (heir.spelling != 0) look.heir = heir;
    }
  }
  // Later versions hash all of a string that they intern.
  if (apiVersion < 54 && !onLuaJit() && tally.isOftenLong())
    sampleStrings(state, level, reach, tally);
}

Look lookAround(lua_State* state, int level, Tally& tally, const Allocations& made) {
  Look look{recording->cpuTime};
  Found found;
  lookAtLayouts(state, tally, made.latest, look, found);
  const auto own = levelOfLine(state, level);
  if (!own) return look;
  if (!isRehash(tally.activity) && placeFrom(state, *own).source == tally.place.source)
    lookAtVariables(state, *own, tally, look, found);
  const auto nameOf = [&](const void* table) {
    return table == nullptr ? 0 : nameOfTable(state, *own, table);
  };
  look.rehashed.name = nameOf(found.rehashed);
  if (look.chained.longest >= kLongChain) look.chained.name = nameOf(found.chained);
  if (look.sparse.step >= kSuspectStep) look.sparse.name = nameOf(found.sparse);
  for (std::size_t at = 0; at < look.lists.size(); ++at)
    look.lists[at].name = nameOf(found.lists[at]);
  return look;
}

} // namespace

bool hasFoundAnything(const Tally& tally) {
  return tally.looks != 0 &&
         std::ranges::any_of(recording->looks.items[tally.looks - 1], [](const Look& look) {
           return look.lists[0].length > 0 || look.chained.longest >= kLongChain ||
                  look.sparse.step >= kSuspectStep || look.heir.ancestors > 0;
         });
}

bool isDueALook(const Account& account) {
  const double time = account.tally->estimatedTime;
  return time >= std::max<double>(account.nextLook, kFirstLook) && layout &&
         time >= kLeastShareToLook * static_cast<double>(recording->cpuTime);
}

void takeLook(lua_State* state, int level, Account& account, const Allocations& made) {
  Tally& tally = *account.tally;
  const Nanoseconds start = cpuNow();
  if (tally.looks == 0 && !recording->looks.full()) tally.looks = ++recording->looks.count;
  if (tally.looks != 0) {
    Looks& looks = recording->looks.items[tally.looks - 1];
    looks.items[account.looksTaken++ % Looks::capacity()] = lookAround(state, level, tally, made);
    looks.count = std::min(account.looksTaken, Looks::capacity());
  }
  const auto took = static_cast<double>(cpuNow() - start);
  account.nextLook = std::max(kLookAgainFactor * tally.estimatedTime,
                              tally.estimatedTime + kTimeEarningALook * took);
}

} // namespace luaadv::probe
