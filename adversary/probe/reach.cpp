#include "adversary/probe/reach.hpp"

#include "adversary/probe/ledger.hpp"
#include "adversary/probe/shape.hpp"
#include "adversary/probe/stack.hpp"
#include "adversary/probe/tuning.hpp"

#include <cstring>

namespace luaadv::probe {

/// The last step on the way to an object.
struct Reach::Step {
  enum class Kind : std::uint8_t { Hidden, Local, Variable, Field, Element };
  Kind kind = Kind::Hidden;
  const char* name = nullptr; ///< It lives as long as what is on the bench.
  int parent = 0;
  const void* object = nullptr;

  static std::array<Step, kMostTablesLookedAt> all;
  static const Step& to(int index) { return all[static_cast<std::size_t>(index - kFirst)]; }
};
std::array<Reach::Step, kMostTablesLookedAt> Reach::Step::all;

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

void pushMetafield(int index, Bench key) {
  if (lua_getmetatable(bench, index) == 0) return lua_pushnil(bench);
  lua_pushvalue(bench, key);
  lua_rawget(bench, -2);
  replaceWithTop(bench, -2);
}

bool isWeak(int index, char letter) {
  pushMetafield(index, kModeKey);
  const bool weak = lua_type(bench, -1) == kString &&
                    std::strchr(lua_tolstring(bench, -1, nullptr), letter) != nullptr;
  pop(bench);
  return weak;
}

/// Leaves the top of the bench there if it is new and worth it, and drops it if not.
void Reach::keepTop(const Step& step, std::size_t room) {
  const int type = lua_type(bench, -1);
  const auto count = static_cast<std::size_t>(last_) + 1 - kFirst;
  const bool leadsOn =
      type == kTable || (type == kFunction && lua_tocfunction(bench, -1) == nullptr);
  if (!leadsOn || count >= room || indexOf(lua_topointer(bench, -1))) return pop(bench);
  (Step::all[count] = step).object = lua_topointer(bench, -1);
  ++last_;
}

void Reach::addChildrenOf(int index) {
  constexpr std::size_t kRoom = kMostTablesLookedAt - kRoomForHiddenTables;
  if (lua_type(bench, index) == kFunction) {
    for (int number = 1; const char* name = lua_getupvalue(bench, index, number); ++number)
      keepTop({*name == '\0' || *name == '(' ? Step::Kind::Hidden : Step::Kind::Variable, name},
              kRoom);
    return;
  }
  const void* table = lua_topointer(bench, index);
  const bool isContainer = shape->nodesOf(table) + shape->slotsOf(table) > kMostFields;
  lua_pushnil(bench);
  for (std::uint32_t left = isContainer && index != kGlobals ? kEntriesOfContainer : kMostFields;
       left > 0; --left) {
    if (lua_next(bench, index) == 0) return;
    // The key has to end up on top, above the value if that is kept.
    const int key = last_ + 1;
    if (lua_type(bench, -1) != kTable) {
      pop(bench);
      continue;
    }
    Step step{Step::Kind::Element, nullptr, index};
    if (lua_type(bench, key) == kString && (!isContainer || index == kGlobals))
      step = {index == kGlobals ? Step::Kind::Variable : Step::Kind::Field,
              lua_tolstring(bench, key, nullptr), index};
    lua_pushvalue(bench, key);
    lua_pushvalue(bench, key + 1);
    keepTop(step, kRoom);
    if (last_ < key) {
      lua_settop(bench, key);
      continue;
    }
    replaceWithTop(bench, key);
    replaceWithTop(bench, key + 1);
  }
  pop(bench);
}

void Reach::addVariables(lua_State* state, int level, int frames, Variables which) {
  Frame frame; // NOLINT: Lua fills it.
  for (int at = level; at < level + frames && lua_getstack(state, at, &frame) != 0; ++at) {
    Callee before = Callee::None;
    for (int number = 1; const char* name = lua_getlocal(state, &frame, number); ++number) {
      lua_xmove(state, bench, 1);
      const bool isTable = lua_type(bench, -1) == kTable;
      if (at == level && isTable && std::strcmp(name, "(for state)") == 0) {
        iterated_ = lua_topointer(bench, -1);
        iteratesByNext_ = before == Callee::Next;
      }
      before = calleeAt(bench, -1);
      if (!isTable || (*name == '(') != (which == Variables::Hidden))
        pop(bench);
      else
        keepTop({which == Variables::Named ? Step::Kind::Local : Step::Kind::Hidden, name},
                kMostTablesLookedAt);
    }
    lua_getinfo(state, "f", &frame);
    lua_xmove(state, bench, 1);
    keepTop({}, kMostTablesLookedAt);
  }
}

Reach::Reach(lua_State* state, int level, int frames) {
  addVariables(state, level, frames, Variables::Named);
  int next = kFirst;
  for (int depth = 0; depth < kDeepestLook; ++depth) {
    for (const int last = last_; next <= last; ++next)
      if (lua_topointer(bench, next) != lua_topointer(bench, kGlobals)) addChildrenOf(next);
    if (depth == 0) addChildrenOf(kGlobals);
  }
  // They come last, so that any table that has a name is found by it.
  addVariables(state, level, frames, Variables::Hidden);
}

std::optional<int> Reach::indexOf(const void* table) const {
  for (int index = kFirst; index <= last_; ++index)
    if (Step::to(index).object == table) return index;
  return std::nullopt;
}

std::optional<int> Reach::ownerOf(const void* block, std::size_t bytes) const {
  for (int index = kFirst; index <= last_; ++index)
    if (lua_type(bench, index) == kTable && shape->owns(Step::to(index).object, block, bytes))
      return index;
  return std::nullopt;
}

bool Reach::isLocal(int index) const { return Step::to(index).kind == Step::Kind::Local; }

NameId Reach::spellingOf(int index) const {
  Spelling spelling;
  const Step* step = &Step::to(index);
  for (; step->kind >= Step::Kind::Field; step = &Step::to(step->parent)) {
    const bool isField = step->kind == Step::Kind::Field;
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
    const Reach reach(state, level, 1);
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
