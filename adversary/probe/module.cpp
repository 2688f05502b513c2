// What profile.lua calls. This library is loaded into an interpreter or a host, never into the
// tool.

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/clock.hpp"
#include "adversary/probe/compiler.hpp"
#include "adversary/probe/growth.hpp"
#include "adversary/probe/kept.hpp"
#include "adversary/probe/layout.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/lists.hpp"
#include "adversary/probe/nearby_tables.hpp"
#include "adversary/probe/reporter.hpp"
#include "adversary/probe/stack.hpp"
#include "adversary/probe/threads.hpp"
#include "adversary/probe/ticker.hpp"
#include "adversary/probe/tracer.hpp"
#include "adversary/probe/witness.hpp"

#include <fcntl.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace luaadv::probe {
namespace {

int recordingFile = -1;

/// Pushes a field of the settings, which are the first argument.
void pushSetting(lua_State* state, const char* name) { lua_getfield(state, 1, name); }

struct Calibration {
  Nanoseconds timeBetweenEvents = 0;
  Nanoseconds lastEvent = 0;
  Nanoseconds eventsSeen = 0;
} calibration;

void onCalibrationEvent(lua_State* state, Frame* frame) {
  calibration.timeBetweenEvents += cpuNow() - calibration.lastEvent;
  ++calibration.eventsSeen;
  placeOf(state, *frame);
  calibration.lastEvent = cpuNow();
}

/// What a hook adds to an ordinary line, by running some with and without one.
Nanoseconds measureEventCost(lua_State* state) {
  constexpr int kTries = 3;
  if (lua_gethook(state) != nullptr) return 0;
  const auto run = [&](Hook hook) {
    pushSetting(state, "ordinaryLines");
    calibration.timeBetweenEvents = calibration.eventsSeen = 0;
    lua_sethook(state, hook, kCallReturnAndLine, 0);
    calibration.lastEvent = cpuNow();
    callForOneResult(state);
    calibration.timeBetweenEvents += cpuNow() - calibration.lastEvent;
    lua_sethook(state, nullptr, 0, 0);
    pop(state);
    return calibration.timeBetweenEvents;
  };
  Nanoseconds plain = run(nullptr);
  Nanoseconds hooked = run(onCalibrationEvent);
  for (int again = 1; again < kTries; ++again) {
    plain = std::min(plain, run(nullptr));
    hooked = std::min(hooked, run(onCalibrationEvent));
  }
  return std::clamp<Nanoseconds>((hooked - plain) / (calibration.eventsSeen + 1), 0, kDearestEvent);
}

void prepareBench(lua_State* state) {
  pushSetting(state, "scratch");
  scratch = lua_tothread(state, -1);
  lua_settop(scratch, 0);
  lua_checkstack(scratch, kFirstFreeSlot + 2 * kMostTablesLookedAt);
  pushSetting(state, "globals");
  lua_pushstring(state, "__mode");
  lua_pushstring(state, "__index");
  pushSetting(state, "renewWitness");
  pushSetting(state, "compilerStatus");
  pushSetting(state, "functionNames");
  // It never has to grow, so the probe can store in it without allocating.
  lua_createtable(state, kGrownRemembered + kListsRemembered, 0);
  pushSetting(state, "weakValues");
  lua_setmetatable(state, -2);
  lua_xmove(state, scratch, kFirstFreeSlot - 1);
}

void nameCallees(lua_State* state) {
  forgetCallees();
  pushSetting(state, "callees");
  for (int callee = 0; callee < static_cast<int>(LibraryFunction::Other); ++callee) {
    lua_pushnumber(state, callee + 1);
    lua_rawget(state, -2);
    nameCallee(static_cast<LibraryFunction>(callee), lua_topointer(state, -1));
    pop(state);
  }
}

void endInForkedChild() {
  detachLedger();
  stopTracing();
}

int refuseToStart(lua_State* state, const char* cause) {
  lua_pushstring(state, cause);
  return 1;
}

/// (apiVersion): before anything else.
int learn(lua_State* state) {
  if (isTracing()) return 0;
  apiVersion = static_cast<int>(numberAt(state, 1));
  learnRegistryIndex(state);
  layout = Layout::learn(state);
  return 0;
}

/// (settings): returns the cause if it cannot.
int start(lua_State* state) {
  if (isTracing()) return refuseToStart(state, "a profile is running already in this process");
  pushSetting(state, "file");
  const char* path = lua_tolstring(state, -1, nullptr);
  if (recordingFile >= 0) close(recordingFile);
  recordingFile =
      path != nullptr ? open(path, O_RDWR | O_CLOEXEC) : memfd_create("recording", MFD_CLOEXEC);
  if (recordingFile < 0 || !openLedger(recordingFile))
    return refuseToStart(state, std::strerror(errno));
  if (path != nullptr) close(std::exchange(recordingFile, -1));

  prepareBench(state);
  nameCallees(state);
  pushSetting(state, "version");
  std::strncpy(recording->version.data(), lua_tolstring(state, -1, nullptr),
               recording->version.size() - 1);
  pushSetting(state, "heapBytes");
  recording->allocatedBytes = static_cast<std::uint64_t>(numberAt(state, -1));
  timespec tick{};
  clock_getres(CLOCK_MONOTONIC_COARSE, &tick);
  recording->tickInterval = std::max(tick.tv_nsec, kTickInterval);
  pushSetting(state, "root");
  watchThreads(lua_tothread(state, -1), state);

  watchCompiler(state);
  const Nanoseconds eventCost = measureEventCost(state);
  if (!startTicker()) {
    const int error = errno;
    releaseCompiler(state, false);
    return refuseToStart(state, std::strerror(error));
  }
  renewWitness(state);
  forgetAllParts();
  forgetLists();
  forgetGrownTables();
  recording->seesRehashes = layout && watchAllocator(state);
  recording->seesChains = recording->seesRehashes && layout->link;
  recording->mark = Recording::kMark;
  startTracing(eventCost);
  return 0;
}

/// (closing)
int stop(lua_State* state) {
  stopTracing();
  stopTicker();
  countGrownTables(KeyCounting::Final);
  releaseCompiler(state, lua_toboolean(state, 1) != 0);
  releaseAllocator(state);
  return 0;
}

/// (rearm): after each collection.
int collected(lua_State* state) {
  callUnnoted(state);
  traceCollection();
  return 0;
}

int report(lua_State* state) {
  const int results = runReporter(state, recordingFile);
  detachLedger();
  close(std::exchange(recordingFile, -1));
  return results;
}

/// (): `coroutine.running` does not give the main thread in Lua 5.1.
int thisThread(lua_State* state) {
  lua_pushthread(state);
  return 1;
}

/// (name, value): sets a variable of the environment, or removes it.
int setVariable(lua_State* state) {
  const char* name = lua_tolstring(state, 1, nullptr);
  if (const char* value = lua_tolstring(state, 2, nullptr))
    setenv(name, value, 1);
  else
    unsetenv(name);
  return 0;
}

} // namespace

extern "C" [[gnu::visibility("default")]] int probeFunctions(lua_State* state) {
  // `os.exit` need not close the state.
  static const bool registered =
      std::atexit(stopTracing) == 0 && pthread_atfork(nullptr, nullptr, endInForkedChild) == 0;
  static_cast<void>(registered);
  struct Entry {
    const char* name;
    CFunction function;
  };
  lua_createtable(state, 0, 0);
  for (const auto& [name, function] :
       {Entry{"learn", learn}, Entry{"start", start}, Entry{"stop", stop},
        Entry{"thisThread", thisThread}, Entry{"collected", collected}, Entry{"report", report},
        Entry{"setVariable", setVariable}, Entry{"followCoroutines", followCoroutines},
        Entry{"hideHook", hideHook}}) {
    lua_pushcclosure(state, function, 0);
    lua_setfield(state, -2, name);
  }
  return 1;
}

} // namespace luaadv::probe
