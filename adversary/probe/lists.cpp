#include "adversary/probe/lists.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/operation.hpp"
#include "adversary/probe/tuning.hpp"

namespace luaadv::probe {
namespace {

struct NamedList {
  const void* table = nullptr;
  Call call;
  NameId name = 0;
};

/// What a `Pass` was last seen at. The list itself is remembered weakly.
struct LastList {
  TallyId tally = 0;
  std::size_t length = 0;
  std::uint64_t middleElement = 0;
};

struct Lists {
  std::array<NamedList, 256> byAddress;
  std::array<NamedList, 256> byCall; ///< For when there is no time to name each list.
  std::array<LastList, kListsRemembered> last;
  Allowance naming;
} lists;

/// Pushes them, and returns how many the call was given.
int pushArguments(lua_State* state, const Position& position, Stage stage) {
  constexpr int kMostArguments = 6;
  Frame frame; // NOLINT: Lua fills it.
  lua_getstack(state, position.calleeLevel, &frame);
  int found = 0;
  while (found < kMostArguments && lua_getlocal(state, &frame, found + 1) != nullptr) ++found;
  if (stage == Stage::Running) return found;
  // `insert` has by then taken its value off the stack, and the others have put their result on it.
  return position.callee == LibraryFunction::Insert
             ? found + 1
             : found - (position.callee != LibraryFunction::Sort);
}

NameId nameOfList(lua_State* state, const Position& position, const void* table) {
  const Call call{position.caller, position.place};
  const std::uint64_t hash = hashOf(call.caller, static_cast<std::uint32_t>(call.place.line));
  NamedList& known = lists.byAddress[hashOf(hash, reinterpret_cast<std::uintptr_t>(table)) %
                                     lists.byAddress.size()];
  if (known.table == table && known.call == call) return known.name;
  NamedList& usual = lists.byCall[hash % lists.byCall.size()];
  lists.naming.spend(
      [&] { usual = known = {table, call, nameOfTable(state, position.calleeLevel, table)}; });
  return usual.call == call ? usual.name : 0;
}

/// Of an element of the list on top of the scratch stack.
std::uint64_t identityOf(std::size_t index) {
  pushElement(scratch, -1, static_cast<int>(index));
  const int type = lua_type(scratch, -1);
  const void* object =
      type == kString ? lua_tolstring(scratch, -1, nullptr) : lua_topointer(scratch, -1);
  const std::uint64_t identity = type == kNumber
                                     ? std::bit_cast<std::uint64_t>(numberAt(scratch, -1))
                                     : reinterpret_cast<std::uintptr_t>(object);
  pop(scratch);
  return identity;
}

/// A buffer that is emptied and filled again is a new list each time.
bool stillHasItsElement(const LastList& last) {
  const std::size_t middle = last.length / 2;
  for (std::size_t away = 0; away <= std::min(middle, kFarthestElementSought); ++away)
    if (identityOf(middle + away) == last.middleElement ||
        identityOf(middle - away) == last.middleElement)
      return true;
  return false;
}

/// The list is on top of the scratch stack.
void compareWithLastList(Account& account) {
  const std::size_t slot = account.id() % lists.last.size();
  const int remembered = kGrownRemembered + 1 + static_cast<int>(slot);
  LastList& last = lists.last[slot];
  pushElement(scratch, kRemembered, remembered);
  const bool sameTable = lua_topointer(scratch, -1) == lua_topointer(scratch, -2);
  pop(scratch);
  const std::size_t length = lengthAt(scratch, -1);
  if (last.tally != account.id() || !sameTable || !stillHasItsElement(last))
    ++account.tally->newLists;
  else if (length != last.length)
    ++account.tally->newLengths;
  last = {account.id(), length, identityOf(length / 2)};
  setElement(scratch, kRemembered, remembered);
}

/// Gives the position its extent and its table, and returns how many elements the call works on.
std::uint64_t identifyList(lua_State* state, Position& position, Stage stage) {
  const int top = lua_gettop(state);
  const int given = pushArguments(state, position, stage);
  const auto numberOr = [&](int argument, double otherwise) {
    const bool has = argument <= given && lua_type(state, top + argument) == kNumber;
    return has ? numberAt(state, top + argument) : otherwise;
  };
  const void* table = lua_type(state, top + 1) == kTable ? lua_topointer(state, top + 1) : nullptr;
  const double length = table != nullptr ? static_cast<double>(lengthAt(state, top + 1)) : 0;
  double first = 0;
  double last = length;
  switch (position.callee) {
  case LibraryFunction::Insert: first = given >= 3 ? numberOr(2, last) : last; break;
  case LibraryFunction::Remove: first = numberOr(2, last); break;
  case LibraryFunction::Move: {
    constexpr int kTarget = 5;
    const bool copies = given >= kTarget && lua_type(state, top + kTarget) == kTable &&
                        lua_topointer(state, top + kTarget) != table;
    first = numberOr(2, last);
    last = copies ? first : numberOr(3, first);
    break;
  }
  case LibraryFunction::Concat:
    first = numberOr(3, 1) - 1;
    last = numberOr(4, last);
    break;
  default: break;
  }
  lua_settop(state, top);
  const double elements = last - first;
  if (table == nullptr || !(elements >= 1 && elements < 0x1p31)) return 0;
  if (elements >= kLongList) {
    position.extent = first <= 2 ? ListRegion::FromFront : ListRegion::FromMiddle;
    if (layout) position.table = nameOfList(state, position, table);
  }
  return static_cast<std::uint64_t>(elements);
}

void enterListCall(lua_State* state, const Position& position, std::uint64_t elements) {
  Account& account = accountOf(keyOf(position));
  addAmount(*account.tally, elements);
  if (shifts(position.callee) || position.extent == ListRegion::Short) return;
  Frame frame; // NOLINT: Lua fills it.
  lua_getstack(state, position.calleeLevel, &frame);
  lua_getlocal(state, &frame, 1);
  lua_xmove(state, scratch, 1);
  compareWithLastList(account);
}

} // namespace

void forgetLists() { lists = {}; }

Position positionWithList(lua_State* state, int level, Stage stage, bool isNewCall) {
  Position position = positionFrom(state, level);
  if (!takesAList(position.callee) || position.place.line == 0) return position;
  const std::uint64_t elements = identifyList(state, position, stage);
  if (isNewCall) enterListCall(state, position, elements);
  return position;
}

} // namespace luaadv::probe
