// Where a thread is, read from its stack.
#pragma once

#include "adversary/probe/lua_api.hpp"
#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// The library functions that matter. profile.lua lists them in this order.
enum class Callee : std::uint8_t {
  Insert,
  Remove,
  Move,
  Next,
  NextOfPairs,
  RawSet,
  CollectGarbage,
  SetHook,
  GetHook,
  Other,
  None,
};

/// The innermost line of Lua, and the function without lines that runs on its behalf.
struct Position {
  Place place;
  Callee callee = Callee::None;
};

void nameCallee(Callee callee, const void* function);
Callee calleeAt(lua_State* state, int index);

Place placeOf(lua_State* state, Frame& frame);
/// From this level of the stack outwards. It needs a free slot, so it is only for hooks.
Position positionFrom(lua_State* state, int level);
/// The same without the callee, and without touching the stack.
Place placeFrom(lua_State* state, int level);

/// How many elements the call in this frame moves, if its arguments say so.
std::uint64_t elementsShifted(lua_State* state, Frame& frame, Callee callee);

} // namespace luaadv::probe
