#include "adversary/probe/compiler.hpp"

#include "adversary/probe/clock.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/reach.hpp"

#include <csignal>
#include <optional>

namespace luaadv::probe {
namespace {

// The modes of luaJIT_setmode.
constexpr int kEngineOff = 0;
constexpr int kEngineOn = 0x100;
constexpr int kEngineFlush = 0x200;

struct Jit {
  bool canLeaveTraces = false;
  bool compiling = false;
  std::optional<Nanoseconds> stoppedAt; ///< If we are the ones who stopped it.
  Nanoseconds startedAt = 0;
  Nanoseconds nextWindow = 0;
  Nanoseconds suspectUntil = 0;
  std::uint32_t compiledRehashes = 0;
} jit;

bool isSwitchedOn(lua_State* state) {
  lua_pushvalue(bench, kCompilerStatus);
  lua_xmove(bench, state, 1);
  callForOneResult(state);
  const bool on = lua_type(state, -1) != kString && lua_toboolean(state, -1) != 0;
  pop(state);
  return on;
}

void onProfilerTick(void* /*data*/, lua_State* /*state*/, int /*samples*/, int /*doing*/) {}

void noteTimeOff() {
  const Nanoseconds now = cpuNow();
  recording->compilerOffTime += now - *jit.stoppedAt;
  jit.stoppedAt = now;
}

void switchOn(lua_State* state) {
  noteTimeOff();
  jit.stoppedAt.reset();
  jit.compiling = luaJIT_setmode(state, 0, kEngineOn) != 0;
}

} // namespace

void watchCompiler(lua_State* state) {
  jit.canLeaveTraces = jit.compiling = false;
  jit.stoppedAt.reset();
  if (!onLuaJit()) return;
  jit.startedAt = cpuNow();
  jit.nextWindow = jit.suspectUntil = 0;
  recording->compiler = Compiler::Off;
  if (!isSwitchedOn(state)) return;
  jit.canLeaveTraces = luaJIT_profile_start != nullptr;
  // It checks for a tick on each line, and its own timer waits for weeks.
  if (jit.canLeaveTraces) luaJIT_profile_start(state, "li2000000000", onProfilerTick, nullptr);
  stopCompiler(state);
}

void releaseCompiler(lua_State* state) {
  if (jit.canLeaveTraces) luaJIT_profile_stop(state);
  if (jit.stoppedAt) switchOn(state);
  jit.canLeaveTraces = jit.compiling = false;
}

bool isCompilerOn() { return jit.compiling; }

bool isWindowDue() { return !jit.compiling || cpuNow() >= jit.nextWindow; }

void leaveCompiledCode() {
  struct sigaction action{};
  // The program may have used that profiler too, and stopped it.
  if (jit.compiling && sigaction(SIGPROF, nullptr, &action) == 0 && action.sa_handler != SIG_DFL)
    raise(SIGPROF);
}

void noteCompiledRehash() {
  if (++jit.compiledRehashes == kCompiledRehashesForWindow) jit.nextWindow = 0;
}

bool stopCompiler(lua_State* state) {
  if (!onLuaJit()) return false;
  jit.compiling = false;
  if (jit.stoppedAt) noteTimeOff();
  if (!isSwitchedOn(state)) return false;
  luaJIT_setmode(state, 0, kEngineOff);
  luaJIT_setmode(state, 0, kEngineFlush);
  recording->compiler = Compiler::Paused;
  jit.stoppedAt = cpuNow();
  return true;
}

void restartCompiler(lua_State* state, bool tablesLookSlow) {
  if (!jit.stoppedAt || !jit.canLeaveTraces) return;
  const Nanoseconds now = cpuNow();
  const Nanoseconds elapsed = now - jit.startedAt;
  const Nanoseconds period =
      std::max(static_cast<Nanoseconds>(kCompiledPeriod * static_cast<double>(elapsed)),
               std::min(elapsed, kShortCompiledPeriod));
  if (tablesLookSlow) jit.suspectUntil = now + std::min(period, kLongestSuspicion);
  if (now <= jit.suspectUntil) return;
  switchOn(state);
  jit.nextWindow = now + period;
  jit.compiledRehashes = 0;
}

} // namespace luaadv::probe
