#include "adversary/probe/reach.hpp"

#include "adversary/probe/shape.hpp"
#include "adversary/probe/stack.hpp"
#include "adversary/probe/tuning.hpp"

namespace luaadv::probe {
namespace {

std::array<const void*, kMostTablesLookedAt> reached;

} // namespace

/// Leaves the top of the bench there if it is new and worth it, and drops it if not.
void Reach::keepTop() {
  const int type = lua_type(bench, -1);
  const auto count = static_cast<std::size_t>(last_) + 1 - kFirst;
  const bool leadsOn =
      type == kTable || (type == kFunction && lua_tocfunction(bench, -1) == nullptr);
  bool wanted = leadsOn && count < reached.size();
  const void* object = wanted ? lua_topointer(bench, -1) : nullptr;
  for (std::size_t at = 0; wanted && at < count; ++at) wanted = reached[at] != object;
  if (!wanted) return pop(bench);
  reached[count] = object;
  ++last_;
}

void Reach::addChildrenOf(int index) {
  if (lua_type(bench, index) == kFunction) {
    for (int number = 1; lua_getupvalue(bench, index, number) != nullptr; ++number) keepTop();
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
    lua_pushvalue(bench, key);
    lua_pushvalue(bench, key + 1);
    keepTop();
    if (last_ < key) {
      lua_settop(bench, key);
      continue;
    }
    replaceWithTop(bench, key);
    replaceWithTop(bench, key + 1);
  }
  pop(bench);
}

Reach::Reach(lua_State* state, int frames) {
  Frame frame; // NOLINT: Lua fills it.
  for (int level = 0; level < frames && lua_getstack(state, level, &frame) != 0; ++level) {
    Callee before = Callee::None;
    for (int number = 1; lua_getlocal(state, &frame, number) != nullptr; ++number) {
      lua_xmove(state, bench, 1);
      if (level == 0 && before == Callee::Next) iterated_ = lua_topointer(bench, -1);
      before = calleeAt(bench, -1);
      if (lua_type(bench, -1) == kTable)
        keepTop();
      else
        pop(bench);
    }
    lua_getinfo(state, "f", &frame);
    lua_xmove(state, bench, 1);
    keepTop();
  }
  int next = kFirst;
  for (int depth = 0; depth < kDeepestLook; ++depth) {
    for (const int last = last_; next <= last; ++next)
      if (lua_topointer(bench, next) != lua_topointer(bench, kGlobals)) addChildrenOf(next);
    if (depth == 0) addChildrenOf(kGlobals);
  }
}

} // namespace luaadv::probe
