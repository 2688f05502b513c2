#include "adversary/probe/look.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/reach.hpp"
#include "adversary/probe/shape.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

double timeSoFar(const Account& account) {
  return account.tally->estimatedTime + static_cast<double>(account.windowWeight);
}

/// The first two steps of a traversal: the gap may be before the first key or after it.
Nanoseconds timeOfNext(int index) {
  const int top = lua_gettop(bench);
  const Nanoseconds start = cpuNow();
  lua_pushnil(bench);
  if (lua_next(bench, index) != 0) {
    pop(bench);
    lua_next(bench, index);
  }
  lua_settop(bench, top);
  return cpuNow() - start;
}

bool hasWeakKeys(int index) {
  if (lua_getmetatable(bench, index) == 0) return false;
  lua_pushvalue(bench, kModeKey);
  lua_rawget(bench, -2);
  const bool weak = lua_type(bench, -1) == kString &&
                    std::strchr(lua_tolstring(bench, -1, nullptr), 'k') != nullptr;
  pop(bench, 2);
  return weak;
}

void sampleKey(KeySample& sample) {
  std::size_t length = 0;
  if (lua_type(bench, -1) == kString) {
    const char* text = lua_tolstring(bench, -1, &length);
    if (length > SampledKey().text.size()) return;
    SampledKey& key = sample.add();
    key.type = SampledKey::Type::String;
    key.length = static_cast<std::uint32_t>(length);
    std::memcpy(key.text.data(), text, length);
  } else if (lua_type(bench, -1) == kNumber) {
    SampledKey& key = sample.add();
    const bool whole = lua_isinteger != nullptr && lua_isinteger(bench, -1) != 0;
    key.type = whole ? SampledKey::Type::Integer : SampledKey::Type::Float;
    key.bits = whole ? static_cast<std::uint64_t>(lua_tointegerx(bench, -1, nullptr))
                     : std::bit_cast<std::uint64_t>(numberAt(bench, -1));
  }
}

/// The first keys of a traversal are at home, since those that collide take nodes from the top
/// down.
void sampleKeys(int index, std::uint32_t longestChain, Tally& tally) {
  if (tally.keys != 0 || recording->keys.full()) return;
  KeySample& sample = recording->keys.add();
  tally.keys = recording->keys.count;
  const std::uint32_t inArray = shape->slotsOf(lua_topointer(bench, index));
  const int top = lua_gettop(bench);
  std::uint32_t skipped = std::min(longestChain / 2, kMostKeysSkipped);
  lua_pushnil(bench);
  for (std::uint32_t left = inArray + skipped + 2 * KeySample::capacity();
       left > 0 && !sample.full() && lua_next(bench, index) != 0; --left) {
    pop(bench);
    const double number = lua_type(bench, -1) == kNumber ? numberAt(bench, -1) : -1;
    if (number >= 0 && number <= inArray) continue;
    if (skipped > 0)
      --skipped;
    else
      sampleKey(sample);
  }
  lua_settop(bench, top);
}

void examine(int index, Look& look, int& chainedIndex) {
  const void* table = lua_topointer(bench, index);
  const std::uint32_t nodes = shape->nodesOf(table);
  const std::uint32_t places = nodes + shape->slotsOf(table);
  if (places < kSmallestExamined) return;
  const std::uint32_t longest = shape->longestChainOf(table);
  if (longest > look.chained.longest) {
    look.chained = {nodes, longest};
    chainedIndex = index;
  }
  // Only what is slow twice is the table's doing.
  if (timeOfNext(index) > look.sparse.step)
    if (const Nanoseconds again = timeOfNext(index); again > look.sparse.step)
      look.sparse = {places, again};
  if (hasWeakKeys(index)) look.weakKeyedNodes = std::max(look.weakKeyedNodes, nodes);
}

Look lookAround(lua_State* state, Tally& tally, const Allocations& made) {
  Look look;
  int chainedIndex = 0;
  const Reach reach(state, kFramesLookedAt);
  for (int index = Reach::kFirst; index <= reach.last(); ++index) {
    if (lua_type(bench, index) != kTable) continue;
    const Nanoseconds stepBefore = look.sparse.step;
    examine(index, look, chainedIndex);
    const void* table = lua_topointer(bench, index);
    if (look.sparse.step != stepBefore) look.sparse.iterated = table == reach.iterated();
    const PartChange& part = made.latest;
    if (!part.happened() || !shape->owns(table, part.block, part.bytes)) continue;
    look.rehashed = {shape->nodesOf(table), shape->slotsOf(table)};
    // Counting keys takes a search for each, and is of no use beside a far larger array part.
    if (tally.activity == Activity::Rebuild && shape->longestChainOf(table) < kLongChain &&
        look.rehashed.slots / kSmallPart <= look.rehashed.nodes)
      look.rehashed.freeNodes = shape->freeNodesOf(bench, index);
  }
  if (look.chained.longest >= kLongChain) sampleKeys(chainedIndex, look.chained.longest, tally);
  return look;
}

bool showsTrouble(const Look& look, const Tally& tally) {
  const auto& [nodes, slots, freeNodes] = look.rehashed;
  if (look.chained.longest >= kLongChain) return true;
  if (!isRehash(tally.activity))
    return look.sparse.step >= kSuspectStep &&
           (tally.activity == Activity::Next || look.sparse.iterated);
  return nodes != 0 && (freeNodes < nodes / kNodesPerSuspectFreeNode || tally.shrinks > 0 ||
                        (tally.activity != Activity::ArrayResize && slots / kSmallPart > nodes));
}

} // namespace

bool isDueALook(const Account& account) {
  const double time = timeSoFar(account);
  return time >= std::max<double>(account.nextLook, kFirstLook) && shape &&
         time >= kLeastShareToLook * static_cast<double>(recording->cpuTime);
}

void takeLook(lua_State* state, Account& account, const Allocations& made) {
  Tally& tally = *account.tally;
  const Nanoseconds start = cpuNow();
  if (tally.looks == 0 && !recording->looks.full()) {
    recording->looks.add();
    tally.looks = recording->looks.count;
  }
  if (tally.looks != 0) {
    const Look look = lookAround(state, tally, made);
    account.looksSlow = showsTrouble(look, tally);
    Looks& looks = recording->looks.items[tally.looks - 1];
    looks.items[account.looksTaken++ % Looks::capacity()] = look;
    looks.count = std::min(account.looksTaken, Looks::capacity());
  }
  const auto took = static_cast<double>(cpuNow() - start);
  account.nextLook = std::max(kLookAgainFactor * timeSoFar(account),
                              timeSoFar(account) + kTimeEarningALook * took);
}

} // namespace luaadv::probe
