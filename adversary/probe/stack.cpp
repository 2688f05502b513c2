#include "adversary/probe/stack.hpp"

#include "adversary/probe/ledger.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/tuning.hpp"

#include <algorithm>

namespace luaadv::probe {
namespace {

struct KnownFunction {
  const void* function = nullptr;
  NameId name = 0;
};

struct Callees {
  std::array<const void*, static_cast<std::size_t>(LibraryFunction::Other)> named;
  std::array<KnownFunction, 256> recent;
} callees;

/// The function of the frame is on top of the stack. One that no library lists, such as an
/// iterator, is named as it was called.
NameId nameOfFunction(lua_State* state, Frame& frame) {
  const void* function = lua_topointer(state, -1);
  KnownFunction& known =
      callees.recent[hashOf(reinterpret_cast<std::uintptr_t>(function)) % callees.recent.size()];
  if (known.function == function) return known.name;
  lua_pushvalue(state, -1);
  lua_xmove(state, scratch, 1);
  lua_rawget(scratch, kFunctionNames);
  const char* name =
      lua_type(scratch, -1) == kString ? lua_tolstring(scratch, -1, nullptr) : nullptr;
  if (name == nullptr && lua_getinfo(state, "n", &frame) != 0) name = frame.name;
  known = {function, idOfName(name != nullptr && *name != '\0' ? name : "?")};
  pop(scratch);
  return known.name;
}

/// Outermost first. A line that is on the path already cuts it back to there, so that recursion
/// makes few paths.
CallId pathThrough(const Bounded<Call, kDeepestStack>& innermostFirst) {
  std::array<CallId, kDeepestStack> path; // NOLINT: it is filled up to `length`.
  std::size_t length = 0;
  for (std::size_t at = innermostFirst.count; at-- > 0;) {
    Call call = innermostFirst.items[at];
    std::size_t same = call.place.line == 0 ? length : 0;
    while (same < length && recording->calls.items[path[same] - 1].place != call.place) ++same;
    if (same == length) {
      call.caller = length == 0 ? 0 : path[length - 1];
      path[length] = idOfCall(call);
      if (path[length] == 0) return 0;
    }
    length = same + 1;
  }
  return length == 0 ? 0 : path[length - 1];
}

} // namespace

void forgetCallees() { callees = {}; }

void nameCallee(LibraryFunction callee, const void* function) {
  callees.named[static_cast<std::size_t>(callee)] = function;
}

LibraryFunction calleeAt(lua_State* state, int index) {
  if (lua_type(state, index) != kFunction) return LibraryFunction::None;
  return static_cast<LibraryFunction>(
      std::ranges::find(callees.named, lua_topointer(state, index)) - callees.named.begin());
}

Place placeOf(lua_State* state, Frame& frame) {
  lua_getinfo(state, "Sl", &frame);
  return lineOf(frame) > 0 ? placeAt(frame.source, lineOf(frame)) : Place{};
}

Position positionFrom(lua_State* state, int level) {
  static Bounded<Call, kDeepestStack> callers;
  callers.count = 0;
  Position position;
  Frame frame; // NOLINT: Lua fills it.
  for (int at = level; at < level + kDeepestStack && lua_getstack(state, at, &frame) != 0; ++at) {
    const bool isCaller = position.place.line > 0;
    if (const Place place = placeOf(state, frame); place.line > 0) {
      (isCaller ? (callers.add() = {}).place : position.place) = place;
      continue;
    }
    lua_getinfo(state, "f", &frame);
    // Lua 5.1 shows each tail call as a frame with no function.
    if (const LibraryFunction callee = calleeAt(state, -1);
        callee != LibraryFunction::None && isCaller) {
      callers.add() = {.function = nameOfFunction(state, frame)};
      if (callee == LibraryFunction::Sort && !position.sortLevel) position.sortLevel = at;
    } else if (callee != LibraryFunction::None && position.callee == LibraryFunction::None) {
      position.callee = callee;
      position.function = nameOfFunction(state, frame);
      position.calleeLevel = at;
    }
    pop(state);
  }
  position.caller = pathThrough(callers);
  return position;
}

std::optional<int> levelOfLine(lua_State* state, int level) {
  Frame frame; // NOLINT: Lua fills it.
  for (int at = level; at < level + kDeepestStack && lua_getstack(state, at, &frame) != 0; ++at)
    if (placeOf(state, frame).line > 0) return at;
  return std::nullopt;
}

bool isRecursing(lua_State* state) {
  const auto functionAt = [&](int level) -> const void* {
    Frame frame; // NOLINT: Lua fills it.
    if (lua_getstack(state, level, &frame) == 0) return nullptr;
    lua_getinfo(state, "f", &frame);
    const void* function = lua_topointer(state, -1);
    pop(state);
    return function;
  };
  return functionAt(0) == functionAt(1);
}

Place placeFrom(lua_State* state, int level) {
  Frame frame; // NOLINT: Lua fills it.
  const auto found = levelOfLine(state, level);
  return found && lua_getstack(state, *found, &frame) != 0 ? placeOf(state, frame) : Place{};
}

} // namespace luaadv::probe
