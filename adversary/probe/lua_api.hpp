// The part of Lua's C interface that the probe calls, declared so that one binary fits 5.1 to 5.5
// and LuaJIT. What only some of them have is weak, and null in the others.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

struct lua_State;

namespace luaadv::probe {

enum class Event : std::uint8_t { Call, Return, Line };

/// `lua_Debug`, as far as every version has it alike, and room for the rest.
struct Frame {
  int event;
  const char* name;
  const char* nameKind;
  const char* what;
  const char* source;
  int lineBefore54;
  int lineSince54() const { return rest[1]; }
  std::array<int, 64> rest;
};

using CFunction = int (*)(lua_State*);
using Hook = void (*)(lua_State*, Frame*);
using Allocator = void* (*)(void* context, void* block, std::size_t oldSize, std::size_t newSize);

// NOLINTNEXTLINE(performance-enum-size): these are compared with what Lua returns.
enum LuaType : int { kNil = 0, kNumber = 3, kString, kTable, kFunction };

// Masks for lua_sethook.
inline constexpr int kCallReturnAndLine = 1 | 2 | 4;
inline constexpr int kCallReturnAndCount = 1 | 2 | 8;

extern "C" {
int lua_gettop(lua_State*);
void lua_settop(lua_State*, int index);
int lua_checkstack(lua_State*, int slots);
void lua_xmove(lua_State* from, lua_State* to, int count);
int lua_type(lua_State*, int index);
int lua_status(lua_State*);
int lua_toboolean(lua_State*, int index);
const char* lua_tolstring(lua_State*, int index, std::size_t* length);
const void* lua_topointer(lua_State*, int index);
CFunction lua_tocfunction(lua_State*, int index);
lua_State* lua_tothread(lua_State*, int index);
void lua_pushvalue(lua_State*, int index);
void lua_pushnil(lua_State*);
void lua_pushnumber(lua_State*, double);
void lua_pushboolean(lua_State*, int);
int lua_pushthread(lua_State*);
void lua_pushstring(lua_State*, const char*);
void lua_pushlstring(lua_State*, const char*, std::size_t length);
void lua_pushcclosure(lua_State*, CFunction, int upvalues);
void lua_createtable(lua_State*, int slots, int nodes);
void lua_rawget(lua_State*, int index);
void lua_rawset(lua_State*, int index);
void lua_getfield(lua_State*, int index, const char* key);
void lua_setfield(lua_State*, int index, const char* key);
int lua_getmetatable(lua_State*, int index);
int lua_next(lua_State*, int index);
int lua_getstack(lua_State*, int level, Frame*);
int lua_getinfo(lua_State*, const char* what, Frame*);
const char* lua_getlocal(lua_State*, const Frame*, int number);
const char* lua_getupvalue(lua_State*, int index, int number);
void lua_sethook(lua_State*, Hook, int mask, int count);
Hook lua_gethook(lua_State*);
int lua_gethookmask(lua_State*);
Allocator lua_getallocf(lua_State*, void** context);
void lua_setallocf(lua_State*, Allocator, void* context);

[[gnu::weak]] void lua_replace(lua_State*, int index);
[[gnu::weak]] void lua_copy(lua_State*, int from, int to);
[[gnu::weak]] double lua_tonumber(lua_State*, int index);
[[gnu::weak]] double lua_tonumberx(lua_State*, int index, int* isNumber);
[[gnu::weak]] int lua_isinteger(lua_State*, int index);
[[gnu::weak]] std::int64_t lua_tointegerx(lua_State*, int index, int* isNumber);
[[gnu::weak]] std::size_t lua_objlen(lua_State*, int index);
[[gnu::weak]] std::size_t lua_rawlen(lua_State*, int index);
[[gnu::weak]] int lua_pcall(lua_State*, int arguments, int results, int handler);
[[gnu::weak]] int lua_pcallk(lua_State*, int arguments, int results, int handler, std::intptr_t,
                             void*);
[[gnu::weak]] int luaJIT_setmode(lua_State*, int index, int mode);
[[gnu::weak]] void luaJIT_profile_start(lua_State*, const char* mode,
                                        void (*)(void*, lua_State*, int, int), void*);
[[gnu::weak]] void luaJIT_profile_stop(lua_State*);
}

/// 51 for Lua 5.1 and LuaJIT, 54 for Lua 5.4.
inline int apiVersion = 0;

inline bool onLuaJit() { return luaJIT_setmode != nullptr; }

inline int lineOf(const Frame& frame) {
  return apiVersion >= 54 ? frame.lineSince54() : frame.lineBefore54;
}

/// A count is taken for a line. The fifth kind is a tail call, or in Lua 5.1 the return from one.
inline Event eventOf(const Frame& frame) {
  constexpr int kTail = 4;
  if (frame.event == kTail) return apiVersion == 51 ? Event::Return : Event::Call;
  return frame.event >= 2 ? Event::Line : static_cast<Event>(frame.event);
}

inline int registryIndex() {
  if (apiVersion == 51) return -10000;
  return apiVersion < 55 ? -1001000 : -(INT32_MAX / 2 + 1000);
}

inline int firstUpvalue() { return registryIndex() - (apiVersion == 51 ? 3 : 1); }

inline void pop(lua_State* state, int count = 1) { lua_settop(state, -count - 1); }

inline void replaceWithTop(lua_State* state, int index) {
  if (lua_replace != nullptr) return lua_replace(state, index);
  lua_copy(state, -1, index);
  pop(state);
}

inline double numberAt(lua_State* state, int index) {
  return lua_tonumberx != nullptr ? lua_tonumberx(state, index, nullptr)
                                  : lua_tonumber(state, index);
}

inline std::size_t lengthAt(lua_State* state, int index) {
  return lua_rawlen != nullptr ? lua_rawlen(state, index) : lua_objlen(state, index);
}

/// Calls the function on top of the stack, and leaves its first result or its error there.
inline void callForOneResult(lua_State* state) {
  if (lua_pcallk != nullptr)
    lua_pcallk(state, 0, 1, 0, 0, nullptr);
  else
    lua_pcall(state, 0, 1, 0);
}

} // namespace luaadv::probe
