#include "adversary/probe/stack.hpp"

#include "adversary/probe/ledger.hpp"

#include <algorithm>

namespace luaadv::probe {
namespace {

/// Lua 5.1 shows each tail call as a frame, and code without lines can recurse as deeply.
constexpr int kMostFramesWithoutLines = 24;

std::array<const void*, static_cast<std::size_t>(Callee::Other)> namedCallees;

Callee calleeIn(lua_State* state, Frame& frame) {
  lua_getinfo(state, "f", &frame);
  const Callee callee = calleeAt(state, -1);
  pop(state);
  return callee;
}

Position climb(lua_State* state, int level, bool wantsCallee) {
  Position position;
  Frame frame; // NOLINT: Lua fills it.
  for (int at = level; at < kMostFramesWithoutLines && lua_getstack(state, at, &frame) != 0; ++at) {
    position.place = placeOf(state, frame);
    if (position.place.line > 0) break;
    if (wantsCallee && position.callee == Callee::None) position.callee = calleeIn(state, frame);
  }
  return position;
}

} // namespace

void nameCallee(Callee callee, const void* function) {
  namedCallees[static_cast<std::size_t>(callee)] = function;
}

Callee calleeAt(lua_State* state, int index) {
  if (lua_type(state, index) != kFunction) return Callee::None;
  return static_cast<Callee>(std::ranges::find(namedCallees, lua_topointer(state, index)) -
                             namedCallees.begin());
}

Place placeOf(lua_State* state, Frame& frame) {
  lua_getinfo(state, "Sl", &frame);
  return lineOf(frame) > 0 ? placeAt(frame.source, lineOf(frame)) : Place{};
}

Position positionFrom(lua_State* state, int level) { return climb(state, level, true); }

Place placeFrom(lua_State* state, int level) { return climb(state, level, false).place; }

std::uint64_t elementsShifted(lua_State* state, Frame& frame, Callee callee) {
  const int top = lua_gettop(state);
  int given = 0;
  constexpr int kMoveTarget = 5;
  while (given < kMoveTarget && lua_getlocal(state, &frame, given + 1) != nullptr) ++given;
  double shifted = 0;
  const bool copies = callee == Callee::Move && given == kMoveTarget &&
                      lua_type(state, -1) == kTable &&
                      lua_topointer(state, -1) != lua_topointer(state, top + 1);
  if (!copies && given >= (callee == Callee::Remove ? 2 : 3) &&
      lua_type(state, top + 1) == kTable && lua_type(state, top + 2) == kNumber) {
    const double last = callee == Callee::Move ? numberAt(state, top + 3)
                                               : static_cast<double>(lengthAt(state, top + 1));
    shifted = last - numberAt(state, top + 2);
  }
  lua_settop(state, top);
  return shifted >= 1 && shifted < 0x1p32 ? static_cast<std::uint64_t>(shifted) : 0;
}

} // namespace luaadv::probe
