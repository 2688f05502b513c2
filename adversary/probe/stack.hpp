// Reads from a thread's stack which line is running, and who called it.
#pragma once

#include "adversary/probe/lua_api.hpp"
#include "adversary/probe/recording.hpp"

#include <optional>

namespace luaadv::probe {

/// The library functions that matter. profile.lua lists them in this order.
enum class LibraryFunction : std::uint8_t {
  Insert,
  Remove,
  Move,
  Sort,
  Concat,
  MaxN,
  Next,
  NextOfPairs,
  RawSet,
  CollectGarbage,
  SetHook,
  Other,
  None,
};

constexpr bool shifts(LibraryFunction callee) { return callee <= LibraryFunction::Move; }
constexpr bool takesAList(LibraryFunction callee) { return callee <= LibraryFunction::MaxN; }

/// The innermost line of Lua, and the C function that it has called, if any.
struct Position {
  Place place;
  CallId caller = 0;
  LibraryFunction callee = LibraryFunction::None;
  NameId function = 0;
  int calleeLevel = 0;
  std::optional<int> sortLevel; ///< Of a `table.sort` further out, which has called this line.
  // If the callee takes a list.
  ListRegion extent = ListRegion::Short;
  NameId table = 0;
};

void forgetCallees();
void nameCallee(LibraryFunction callee, const void* function);
LibraryFunction calleeAt(lua_State* state, int index);

Place placeOf(lua_State* state, Frame& frame);
/// The position from this level of the stack outwards. It needs free slots on the stack, so only a
/// hook may call it.
Position positionFrom(lua_State* state, int level);
/// The level of the innermost line of Lua from there, if there is one. It leaves the stack alone.
std::optional<int> levelOfLine(lua_State* state, int level);
Place placeFrom(lua_State* state, int level);
/// Whether the running function has called itself. It is only for hooks too.
bool isRecursing(lua_State* state);

} // namespace luaadv::probe
