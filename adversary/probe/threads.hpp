// Which coroutine runs. In PUC Lua each has a hook of its own, so the functions that resume one are
// wrapped. LuaJIT has one hook for all.
#pragma once

#include "adversary/probe/lua_api.hpp"

#include <atomic>

namespace luaadv::probe {

/// (coroutine): wraps the library's functions.
int followCoroutines(lua_State* state);
/// (debug): wraps `gethook`, so that it never finds ours.
int hideHook(lua_State* state);

/// `root` stays alive until the probe stops.
void watchThreads(lua_State* root, lua_State* running);
/// The thread of the system that started the profile. Any other is let through unwatched.
inline std::atomic<const void*> watchedThread = nullptr;
inline bool isWatchedThread() {
  return __builtin_thread_pointer() == watchedThread.load(std::memory_order_relaxed);
}

/// No thread is smaller.
inline constexpr std::size_t kLeastThreadBytes = 128;
/// Before a block is freed, since a coroutine stays on the list after it has yielded.
void forgetThreadIn(const void* block, std::size_t bytes);

/// On LuaJIT it is always the root. These three may be called from a signal handler.
lua_State* runningThread();
/// Whether the program or its host has set a hook, which must stay.
bool hasOtherHook(Hook ours);
/// Sets it for the next instruction of every coroutine that may run, and has no other. Only the
/// hook itself may ask for lines: Lua 5.2 to 5.4.0 can crash if a signal does.
void hookThreads(Hook ours);
/// Any other hook stays.
void unhook(lua_State* thread, Hook ours);

} // namespace luaadv::probe
