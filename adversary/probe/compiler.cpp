#include "adversary/probe/compiler.hpp"

#include "adversary/probe/ledger.hpp"
#include "adversary/probe/nearby_tables.hpp"

#include <sys/time.h>

#include <atomic>
#include <csignal>

namespace luaadv::probe {
namespace {

// The modes of luaJIT_setmode.
constexpr int kEngineOff = 0;
constexpr int kEngineOn = 0x100;
constexpr int kEngineFlush = 0x200;

/// It checks for a tick on each line, and its own timer waits for weeks.
constexpr const char* kProfilerMode = "li2000000000";
constexpr time_t kProfilerSeconds = 2000000;

struct Jit {
  bool usesProfiler = false;
  std::atomic<Doing> doing = Doing::Unknown;
} jit;

void onProfilerTick(void* /*data*/, lua_State* /*state*/, int /*samples*/, int doing) {
  jit.doing = doing == 'C'   ? Doing::Calling
              : doing == 'G' ? Doing::Collecting
              : doing == 'J' ? Doing::Compiling
              : doing == 'N' ? Doing::RunningTrace
                             : Doing::Interpreting;
}

timeval profilerInterval() {
  itimerval timer{};
  getitimer(ITIMER_PROF, &timer);
  return timer.it_interval;
}

} // namespace

void watchCompiler(lua_State* state) {
  jit.usesProfiler = luaJIT_profile_start != nullptr;
  jit.doing = Doing::Unknown;
  if (jit.usesProfiler) {
    recording->compiler = Compiler::Sampled;
    if (const timeval interval = profilerInterval(); !timerisset(&interval))
      luaJIT_profile_start(state, kProfilerMode, onProfilerTick, nullptr);
  } else if (isCompiling(state)) {
    recording->compiler = Compiler::Stopped;
    luaJIT_setmode(state, 0, kEngineOff);
    flushTraces(state);
  }
}

void releaseCompiler(lua_State* state, bool closing) {
  if (jit.usesProfiler && !hasOtherProfiler()) luaJIT_profile_stop(state);
  if (recording->compiler == Compiler::Stopped && !closing) luaJIT_setmode(state, 0, kEngineOn);
  jit.usesProfiler = false;
}

bool hasOtherProfiler() {
  return jit.usesProfiler && profilerInterval().tv_sec != kProfilerSeconds;
}

void leaveCompiledCode() {
  if (!jit.usesProfiler) return;
  jit.doing = Doing::Unknown;
  struct sigaction action{};
  sigaction(SIGPROF, nullptr, &action);
  // The signal itself may be blocked, and takes longer.
  if ((action.sa_flags & SA_SIGINFO) == 0 && action.sa_handler != SIG_DFL &&
      action.sa_handler != SIG_IGN)
    action.sa_handler(SIGPROF);
}

Doing doingAtTick() { return jit.doing; }

bool isCompiling(lua_State* state) {
  if (!onLuaJit()) return false;
  lua_pushvalue(scratch, kCompilerStatus);
  lua_xmove(scratch, state, 1);
  callForOneResult(state);
  const bool on = lua_type(state, -1) != kString && lua_toboolean(state, -1) != 0;
  pop(state);
  return on;
}

void flushTraces(lua_State* state) { luaJIT_setmode(state, 0, kEngineFlush); }

} // namespace luaadv::probe
