#include "adversary/probe/nearby_tables.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/stack.hpp"
#include "adversary/probe/tuning.hpp"

#include <cstring>

namespace luaadv::probe {

/// The last step on the way to an object.
struct NearbyTables::Step {
  enum class Kind : std::uint8_t { Hidden, Local, Variable, Member, Element };
  Kind kind = Kind::Hidden;
  const char* name = nullptr; ///< It lives as long as what is on the scratch stack.
  int parent = 0;
  const void* object = nullptr;

  static std::array<Step, kMostTablesLookedAt> all;
  static const Step& to(int index) { return all[static_cast<std::size_t>(index - kFirst)]; }
};
std::array<NearbyTables::Step, kMostTablesLookedAt> NearbyTables::Step::all;

namespace {

/// A name that is cut where it gets too long.
struct Spelling {
  Name text{};
  std::size_t length = 0;

  void prepend(std::string_view part) {
    if (length + part.size() >= text.size()) return;
    std::memmove(text.data() + part.size(), text.data(), length);
    std::ranges::copy(part, text.begin());
    length += part.size();
  }
};

} // namespace

void pushMetafield(int index, ScratchSlot key) {
  if (lua_getmetatable(scratch, index) == 0) return lua_pushnil(scratch);
  lua_pushvalue(scratch, key);
  lua_rawget(scratch, -2);
  replaceWithTop(scratch, -2);
}

bool isWeak(int index, char letter) {
  pushMetafield(index, kModeKey);
  const bool weak = lua_type(scratch, -1) == kString &&
                    std::strchr(lua_tolstring(scratch, -1, nullptr), letter) != nullptr;
  pop(scratch);
  return weak;
}

/// Leaves the top of the scratch stack there if it is new and worth it, and drops it if not.
void NearbyTables::keepTop(const Step& step, std::size_t room) {
  const int type = lua_type(scratch, -1);
  const auto count = static_cast<std::size_t>(last_) + 1 - kFirst;
  const bool leadsOn =
      type == kTable || (type == kFunction && lua_tocfunction(scratch, -1) == nullptr);
  if (!leadsOn || count >= room || indexOf(lua_topointer(scratch, -1))) return pop(scratch);
  (Step::all[count] = step).object = lua_topointer(scratch, -1);
  ++last_;
}

void NearbyTables::addChildrenOf(int index) {
  constexpr std::size_t kRoom = kMostTablesLookedAt - kRoomForHiddenTables;
  if (lua_type(scratch, index) == kFunction) {
    for (int number = 1; const char* name = lua_getupvalue(scratch, index, number); ++number)
      keepTop({*name == '\0' || *name == '(' ? Step::Kind::Hidden : Step::Kind::Variable, name},
              kRoom);
    return;
  }
  const void* table = lua_topointer(scratch, index);
  const bool isContainer = layout->nodesOf(table) + layout->slotsOf(table) > kMostFields;
  lua_pushnil(scratch);
  for (std::uint32_t left = isContainer && index != kGlobals ? kEntriesOfContainer : kMostFields;
       left > 0; --left) {
    if (lua_next(scratch, index) == 0) return;
    // The key has to end up on top, above the value if that is kept.
    const int key = last_ + 1;
    if (lua_type(scratch, -1) != kTable) {
      pop(scratch);
      continue;
    }
    Step step{Step::Kind::Element, nullptr, index};
    if (lua_type(scratch, key) == kString && (!isContainer || index == kGlobals))
      step = {index == kGlobals ? Step::Kind::Variable : Step::Kind::Member,
              lua_tolstring(scratch, key, nullptr), index};
    lua_pushvalue(scratch, key);
    lua_pushvalue(scratch, key + 1);
    keepTop(step, kRoom);
    if (last_ < key) {
      lua_settop(scratch, key);
      continue;
    }
    replaceWithTop(scratch, key);
    replaceWithTop(scratch, key + 1);
  }
  pop(scratch);
}

void NearbyTables::addVariables(lua_State* state, int level, int frames, Variables which) {
  Frame frame; // NOLINT: Lua fills it.
  for (int at = level; at < level + frames && lua_getstack(state, at, &frame) != 0; ++at) {
    LibraryFunction before = LibraryFunction::None;
    for (int number = 1; const char* name = lua_getlocal(state, &frame, number); ++number) {
      lua_xmove(state, scratch, 1);
      const bool isTable = lua_type(scratch, -1) == kTable;
      if (at == level && isTable && std::strcmp(name, "(for state)") == 0) {
        iterated_ = lua_topointer(scratch, -1);
        iteratesByNext_ = before == LibraryFunction::Next;
      }
      before = calleeAt(scratch, -1);
      if (!isTable || (*name == '(') != (which == Variables::Hidden))
        pop(scratch);
      else
        keepTop({which == Variables::Named ? Step::Kind::Local : Step::Kind::Hidden, name},
                kMostTablesLookedAt);
    }
    lua_getinfo(state, "f", &frame);
    lua_xmove(state, scratch, 1);
    keepTop({}, kMostTablesLookedAt);
  }
}

NearbyTables::NearbyTables(lua_State* state, int level, int frames) {
  addVariables(state, level, frames, Variables::Named);
  int next = kFirst;
  for (int depth = 0; depth < kDeepestLook; ++depth) {
    for (const int last = last_; next <= last; ++next)
      if (lua_topointer(scratch, next) != lua_topointer(scratch, kGlobals)) addChildrenOf(next);
    if (depth == 0) addChildrenOf(kGlobals);
  }
  // They come last, so that any table that has a name is found by it.
  addVariables(state, level, frames, Variables::Hidden);
}

std::optional<int> NearbyTables::indexOf(const void* table) const {
  for (int index = kFirst; index <= last_; ++index)
    if (Step::to(index).object == table) return index;
  return std::nullopt;
}

std::optional<int> NearbyTables::ownerOf(const void* block, std::size_t bytes) const {
  for (int index = kFirst; index <= last_; ++index)
    if (lua_type(scratch, index) == kTable && layout->owns(Step::to(index).object, block, bytes))
      return index;
  return std::nullopt;
}

bool NearbyTables::isLocal(int index) const { return Step::to(index).kind == Step::Kind::Local; }

NameId NearbyTables::spellingOf(int index) const {
  Spelling spelling;
  const Step* step = &Step::to(index);
  for (; step->kind >= Step::Kind::Member; step = &Step::to(step->parent)) {
    const bool isField = step->kind == Step::Kind::Member;
    spelling.prepend(isField ? step->name : "[...]");
    if (isField) spelling.prepend(".");
    if (step->parent == kGlobals) return 0;
  }
  if (step->kind == Step::Kind::Hidden) return 0;
  spelling.prepend(step->name);
  return idOfName({spelling.text.data(), spelling.length});
}

NameId nameOfTable(lua_State* state, int level, const void* table) {
  NameId name = 0;
  bool namedByUser = false;
  for (int tried = 0; tried < kFramesAskedForAName; ++tried, ++level) {
    const auto found = levelOfLine(state, level);
    if (!found) break;
    level = *found;
    const bool isUsers =
        !isLibrary(recording->sources.items[placeFrom(state, level).source].data());
    const NearbyTables reach(state, level, 1);
    const auto index = reach.indexOf(table);
    const NameId spelling = index ? reach.spellingOf(*index) : 0;
    if (spelling == 0 && namedByUser) break;
    if (spelling == 0 || (name != 0 && !isUsers)) continue;
    name = spelling;
    namedByUser = isUsers;
    if (isUsers && !reach.isLocal(*index)) break;
  }
  return name;
}

} // namespace luaadv::probe
