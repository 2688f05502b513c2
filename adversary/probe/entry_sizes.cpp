// An entry keeps alive all that it refers to, but what many entries share, such as their class or
// the world that they live in, must not be counted for each. So a first few entries are walked only
// to mark what they reach, and then the next ones are charged for what is still unmarked.

#include "adversary/probe/entry_sizes.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/tuning.hpp"

#include <cstring>

namespace luaadv::probe {
namespace {

// Sizes in bytes, as most builds have them. Tables are measured.
constexpr double kStringHeader = 25;
constexpr double kObjectHeader = 32;
constexpr double kUpvalueBytes = 8;
constexpr double kBoxBytes = 24;
constexpr double kThreadBytes = 1000;

struct Walk {
  std::array<const void*, 2 * kMostObjectsWalked> marked;
  std::size_t markedCount = 0;
  const void* soughtKey = nullptr;
  bool foundKey = false;
} walk;

/// False if it was marked already, or there is no room.
bool mark(const void* object) {
  std::size_t at = hashOf(reinterpret_cast<std::uintptr_t>(object)) % walk.marked.size();
  for (; walk.marked[at] != nullptr; at = (at + 1) % walk.marked.size())
    if (walk.marked[at] == object) return false;
  if (walk.markedCount == kMostObjectsWalked) return false;
  walk.marked[at] = object;
  ++walk.markedCount;
  return true;
}

double bytesAt(int index, int depth);

double bytesOfTable(int index, int depth) {
  const void* table = lua_topointer(scratch, index);
  double entryBytes = 0;
  std::uint32_t walked = 0;
  for (lua_pushnil(scratch); depth > 0 && lua_next(scratch, index) != 0; pop(scratch)) {
    entryBytes +=
        bytesAt(lua_gettop(scratch) - 1, depth - 1) + bytesAt(lua_gettop(scratch), depth - 1);
    if (++walked < kEntriesSampled) continue;
    entryBytes *= std::max(1.0, static_cast<double>(layout->likelyKeysOf(scratch, index)) / walked);
    break;
  }
  return static_cast<double>(layout->tableBytes + layout->partBytesOf(table)) + entryBytes;
}

double bytesAt(int index, int depth) {
  const int type = lua_type(scratch, index);
  if (type < kString) return 0;
  std::size_t length = 0;
  const void* object =
      type == kString ? lua_tolstring(scratch, index, &length) : lua_topointer(scratch, index);
  walk.foundKey = walk.foundKey || object == walk.soughtKey;
  if (object == nullptr || !mark(object)) return 0;
  const int top = lua_gettop(scratch);
  double bytes = kObjectHeader;
  switch (type) {
  case kString: bytes = kStringHeader + static_cast<double>(length); break;
  case kTable: bytes = bytesOfTable(index, depth); break;
  case kFunction:
    for (int number = 1; depth > 0 && lua_getupvalue(scratch, index, number) != nullptr; ++number) {
      bytes += kUpvalueBytes + bytesAt(top + 1, depth - 1);
      pop(scratch);
    }
    break;
  case kUserdata: bytes += static_cast<double>(lengthAt(scratch, index)); break;
  case kThread: bytes = kThreadBytes; break;
  default: bytes = kBoxBytes;
  }
  lua_settop(scratch, top);
  return bytes;
}

/// Whether the collector can never clear the entry on top of the scratch stack.
bool isPinned(bool weakKeys, bool weakValues) {
  const auto canGo = [](int index) { return lua_type(scratch, index) > kString; };
  // Only from Lua 5.2 on does a value that refers to its own key let the key go.
  const bool heldByValue = walk.foundKey && apiVersion == 51 && !weakValues;
  return !(weakKeys && canGo(-2) && !heldByValue) && !(weakValues && canGo(-1));
}

} // namespace

void sampleEntries(GrownTable& grown) {
  const int table = lua_gettop(scratch);
  const bool weakKeys = isWeak(table, 'k');
  const bool weakValues = isWeak(table, 'v');
  walk.marked = {};
  walk.markedCount = 0;
  mark(lua_topointer(scratch, table));
  mark(lua_topointer(scratch, kGlobals));
  double bytes = 0;
  std::uint32_t walked = 0;
  std::uint32_t charged = 0;
  std::uint32_t pinned = 0;
  bool boxedKeys = true;
  for (lua_pushnil(scratch); walked < 2 * kEntriesSampled && lua_next(scratch, table) != 0;
       pop(scratch)) {
    const bool charges = walked++ >= kEntriesSampled || walk.markedCount > kMostObjectsWalked / 2;
    walk.soughtKey = lua_topointer(scratch, table + 1);
    walk.foundKey = false;
    const double value = bytesAt(table + 2, kDeepestWalk);
    const bool holds = isPinned(weakKeys, weakValues);
    const double key = bytesAt(table + 1, kDeepestWalk);
    if (walk.markedCount == kMostObjectsWalked && charged > 0) break;
    pinned += holds;
    boxedKeys = boxedKeys && lua_type(scratch, table + 1) == kCData;
    charged += charges;
    if (charges) bytes += (weakKeys && !holds ? 0 : key) + (weakValues && !holds ? 0 : value);
  }
  lua_settop(scratch, table);
  grown.bytesPerKey = bytes / std::max(charged, 1U);
  grown.hasBoxedKeys = walked > 0 && boxedKeys;
  grown.pinsWeakKeys = (weakKeys || weakValues) && 2 * pinned > walked;
}

} // namespace luaadv::probe
