// The part of Lua's C interface that the probe calls, declared so that one binary fits 5.1 to 5.5
// and LuaJIT. What only some of them have is weak, and null in the others.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

struct lua_State;

namespace luaadv::probe {

enum class HookEvent : std::uint8_t { Call, Return, Line, Count };

/// `lua_Debug`, as far as every version has it alike, and room for the rest.
struct Frame {
  int event;
  const char* name;
  const char* nameKind;
  const char* what;
  const char* source;
  int lineBefore54;
  int lineSince54() const { return rest[1]; }
  std::array<int, 512> rest; ///< A build may have chosen a larger LUA_IDSIZE.
};

using CFunction = int (*)(lua_State*);
using Hook = void (*)(lua_State*, Frame*);
using Allocator = void* (*)(void* context, void* block, std::size_t oldSize, std::size_t newSize);

// NOLINTNEXTLINE(performance-enum-size): these are compared with what Lua returns.
enum LuaType : int {
  kNil = 0,
  kNumber = 3,
  kString,
  kTable,
  kFunction,
  kUserdata,
  kThread,
  kCData = 10
};

// Masks for lua_sethook.
inline constexpr int kCallReturnAndLine = 1 | 2 | 4;
inline constexpr int kCallReturnAndCount = 1 | 2 | 8;
inline constexpr int kEveryEvent = kCallReturnAndLine | kCallReturnAndCount;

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
void lua_rawgeti(lua_State*, int index, std::int64_t key);
void lua_rawseti(lua_State*, int index, std::int64_t key);
int lua_gc(lua_State*, int what, ...);
void lua_getfield(lua_State*, int index, const char* key);
void lua_setfield(lua_State*, int index, const char* key);
int lua_getmetatable(lua_State*, int index);
int lua_setmetatable(lua_State*, int index);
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

[[gnu::weak]] int lua_absindex(lua_State*, int index);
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

/// The fifth kind is a tail call, or in Lua 5.1 the return from one.
inline HookEvent eventOf(const Frame& frame) {
  constexpr int kTail = 4;
  if (frame.event == kTail) return apiVersion == 51 ? HookEvent::Return : HookEvent::Call;
  return static_cast<HookEvent>(frame.event);
}

/// From Lua 5.2 on it depends on how the build limits its stack.
inline int registryIndex = 0;

inline void learnRegistryIndex(lua_State* state) {
  constexpr int kBefore52 = -10000;
  registryIndex = kBefore52;
  if (apiVersion == 51) return;
  // It is the highest index that `lua_absindex` leaves as it is.
  int highestPseudo = INT32_MIN / 4 * 3;
  for (int lowestReal = -1; lowestReal - highestPseudo > 1;) {
    const int middle = highestPseudo + (lowestReal - highestPseudo) / 2;
    (lua_absindex(state, middle) == middle ? highestPseudo : lowestReal) = middle;
  }
  registryIndex = highestPseudo;
}

inline int firstUpvalue() { return registryIndex - (apiVersion == 51 ? 3 : 1); }

inline void pop(lua_State* state, int count = 1) { lua_settop(state, -count - 1); }

inline void replaceWithTop(lua_State* state, int index) {
  if (lua_replace != nullptr) return lua_replace(state, index);
  lua_copy(state, -1, index);
  pop(state);
}

/// Before Lua 5.3 the key is an `int`, which is passed in the same register.
inline void pushElement(lua_State* state, int index, int key) {
  // Lua 5.4 notes in a table's header how far it was read, and `#` goes by that where there are
  // holes.
  constexpr std::size_t kBytesOfHeader = 16;
  auto* header = static_cast<char*>(const_cast<void*>(lua_topointer(state, index)));
  std::array<char, kBytesOfHeader> before{};
  std::copy_n(header, kBytesOfHeader, before.begin());
  lua_rawgeti(state, index, key);
  if (!std::equal(before.begin(), before.end(), header)) std::ranges::copy(before, header);
}
inline void setElement(lua_State* state, int index, int key) { lua_rawseti(state, index, key); }

inline std::uint64_t heapBytes(lua_State* state) {
  constexpr int kCountInKibibytes = 3;
  return 1024 * static_cast<std::uint64_t>(std::max(lua_gc(state, kCountInKibibytes, 0), 0));
}

inline double numberAt(lua_State* state, int index) {
  return lua_tonumberx != nullptr ? lua_tonumberx(state, index, nullptr)
                                  : lua_tonumber(state, index);
}

/// Of a string, or a border of a table. Lua's own way leaves a hint in the table, which would
/// change what the program's next `#` gives.
inline std::size_t lengthAt(lua_State* state, int index) {
  if (lua_type(state, index) != kTable)
    return lua_rawlen != nullptr ? lua_rawlen(state, index) : lua_objlen(state, index);
  const auto has = [&](int key) {
    pushElement(state, index, key);
    const bool found = lua_type(state, -1) != kNil;
    pop(state);
    return found;
  };
  constexpr int kLongest = 1 << 30;
  int absent = 1;
  while (absent < kLongest && has(absent)) absent *= 2;
  int present = absent / 2;
  while (absent - present > 1) {
    const int middle = present + (absent - present) / 2;
    (has(middle) ? present : absent) = middle;
  }
  return static_cast<std::size_t>(present);
}

/// Calls the function on top of the stack, and leaves its first result or its error there.
inline void callForOneResult(lua_State* state) {
  if (lua_pcallk != nullptr)
    lua_pcallk(state, 0, 1, 0, 0, nullptr);
  else
    lua_pcall(state, 0, 1, 0);
}

} // namespace luaadv::probe
