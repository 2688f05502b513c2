#include "adversary/probe/threads.hpp"

#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/tracer.hpp"

#include <atomic>

namespace luaadv::probe {
namespace {

/// More than any Lua lets resumes nest.
constexpr std::size_t kMostNested = 256;

struct Threads {
  /// The coroutines that resumed one another, outermost first. Those on top may have yielded or
  /// died.
  std::array<lua_State*, kMostNested> resumed{};
  std::atomic<std::size_t> resumedCount = 0;

  lua_State* rootThread = nullptr;
  const void* watchedRegistry = nullptr;
  CFunction originalResume = nullptr;
  CFunction originalWrap = nullptr;
  CFunction originalWrapped = nullptr;
  CFunction originalGetHook = nullptr;
} threads;

/// A process may have other states of Lua, and the wrappers outlast a profile.
bool isWatched(lua_State* state) {
  return state == threads.rootThread ||
         lua_topointer(state, registryIndex) == threads.watchedRegistry;
}

/// The original runs in our own frame, so that messages, tracebacks and limits stay as they were.
int resumeThrough(CFunction original, lua_State* state, int index) {
  if (!isTracing() || !isWatchedThread() || !recording->seesRehashes) return original(state);
  std::size_t depth = threads.resumedCount.load(std::memory_order_relaxed);
  while (depth > 0 && threads.resumed[depth - 1] != state) --depth;
  lua_State* coroutine = lua_tothread(state, index);
  if (coroutine == nullptr || depth == kMostNested || (depth == 0 && !isWatched(state)))
    return original(state);
  threads.resumed[depth] = coroutine;
  threads.resumedCount.store(depth + 1, std::memory_order_release);
  traceNewThread();
  return original(state); // Any work after it would cost a wrongly predicted return at each yield.
}

int followedResume(lua_State* state) { return resumeThrough(threads.originalResume, state, 1); }

int followedWrapped(lua_State* state) {
  return resumeThrough(threads.originalWrapped, state, firstUpvalue());
}

int followedWrap(lua_State* state) {
  const int results = threads.originalWrap(state);
  const CFunction made = lua_tocfunction(state, -1);
  if (results != 1 || made == nullptr || lua_getupvalue(state, -1, 1) == nullptr) return results;
  threads.originalWrapped = made;
  lua_pushcclosure(state, followedWrapped, 1);
  return 1;
}

int followedGetHook(lua_State* state) {
  if (!isWatchedThread() || !isWatched(state)) return threads.originalGetHook(state);
  lua_State* asked = lua_tothread(state, 1);
  return callUnhooked(threads.originalGetHook, state, asked != nullptr ? asked : state);
}

/// One that a host has replaced by something with upvalues is left alone.
void follow(lua_State* state, const char* name, CFunction& original, CFunction wrapper) {
  lua_getfield(state, 1, name);
  const CFunction found = lua_tocfunction(state, -1);
  if (found == nullptr || found == wrapper || lua_getupvalue(state, -1, 1) != nullptr) return;
  original = found;
  lua_pushcclosure(state, wrapper, 0);
  lua_setfield(state, 1, name);
}

bool isRunning(lua_State* thread) {
  Frame frame; // NOLINT: Lua fills it.
  return lua_status(thread) == 0 && lua_getstack(thread, 0, &frame) != 0;
}

void hookUnlessTaken(lua_State* thread, Hook ours) {
  const Hook hook = lua_gethook(thread);
  // A tick may have come while the program was half way through removing a hook.
  if (hook == nullptr || (hook == ours && lua_gethookmask(thread) == 0))
    lua_sethook(thread, ours, kCallReturnAndCount, 1);
}

} // namespace

int followCoroutines(lua_State* state) {
  follow(state, "resume", threads.originalResume, followedResume);
  follow(state, "wrap", threads.originalWrap, followedWrap);
  return 0;
}

int hideHook(lua_State* state) {
  follow(state, "gethook", threads.originalGetHook, followedGetHook);
  return 0;
}

void watchThreads(lua_State* root, lua_State* running) {
  watchedThread = __builtin_thread_pointer();
  threads.rootThread = root;
  threads.watchedRegistry = lua_topointer(root, registryIndex);
  threads.resumed[0] = running;
  threads.resumedCount = running != root && layout && !onLuaJit() ? 1 : 0;
}

void forgetThreadIn(const void* block, std::size_t bytes) {
  for (std::size_t at = threads.resumedCount.load(std::memory_order_relaxed); at-- > 0;)
    if (reinterpret_cast<std::uintptr_t>(threads.resumed[at]) -
            reinterpret_cast<std::uintptr_t>(block) <
        bytes)
      threads.resumedCount = at;
}

lua_State* runningThread() {
  for (std::size_t at = threads.resumedCount; at-- > 0;)
    if (isRunning(threads.resumed[at])) return threads.resumed[at];
  return threads.rootThread;
}

bool hasOtherHook(Hook ours) {
  const Hook hook = lua_gethook(runningThread());
  return hook != nullptr && hook != ours;
}

void hookThreads(Hook ours) {
  hookUnlessTaken(threads.rootThread, ours);
  for (std::size_t at = threads.resumedCount; at-- > 0;) hookUnlessTaken(threads.resumed[at], ours);
}

void unhook(lua_State* thread, Hook ours) {
  if (lua_gethook(thread) == ours) lua_sethook(thread, nullptr, 0, 0);
}

} // namespace luaadv::probe
