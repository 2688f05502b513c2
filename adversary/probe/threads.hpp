// Keeps track of which coroutine is running. In PUC Lua each has a hook of its own, so the
// functions that resume one are wrapped. LuaJIT has one hook for all.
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
/// The operating system's thread that started the profile. No other is watched.
inline std::atomic<const void*> watchedThread = nullptr;
inline bool isWatchedThread() {
  return __builtin_thread_pointer() == watchedThread.load(std::memory_order_relaxed);
}

/// No lua_State is smaller.
inline constexpr std::size_t kLeastThreadBytes = 128;
/// Call it before a block is freed, since a coroutine stays on the probe's list after it has
/// yielded.
void forgetThreadIn(const void* block, std::size_t bytes);

/// On LuaJIT it is always the root. These three may be called from a signal handler.
lua_State* runningThread();
/// Whether the program or its host has set a hook, which must stay.
bool hasOtherHook(Hook ours);
/// Sets our hook for the next instruction of every coroutine that may run and has no other hook.
/// Only the hook itself may ask for line events: Lua 5.2 to 5.4.0 can crash if a signal handler
/// does.
void hookThreads(Hook ours);
/// Removes our hook, and leaves any other.
void unhook(lua_State* thread, Hook ours);

} // namespace luaadv::probe
