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

bool canLeaveTraces = false;
bool compiling = false;
std::optional<Nanoseconds> stoppedAt; ///< If we are the ones who stopped it.
Nanoseconds startedAt = 0;
Nanoseconds nextWindow = 0;
Nanoseconds suspectUntil = 0;
std::uint32_t compiledRehashes = 0;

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
  recording->compilerOffTime += now - *stoppedAt;
  stoppedAt = now;
}

void switchOn(lua_State* state) {
  noteTimeOff();
  stoppedAt.reset();
  compiling = luaJIT_setmode(state, 0, kEngineOn) != 0;
}

} // namespace

void watchCompiler(lua_State* state) {
  canLeaveTraces = compiling = false;
  stoppedAt.reset();
  if (!onLuaJit()) return;
  startedAt = cpuNow();
  nextWindow = suspectUntil = 0;
  recording->compiler = Compiler::Off;
  if (!isSwitchedOn(state)) return;
  canLeaveTraces = luaJIT_profile_start != nullptr;
  // It checks for a tick on each line, and its own timer waits for weeks.
  if (canLeaveTraces) luaJIT_profile_start(state, "li2000000000", onProfilerTick, nullptr);
  stopCompiler(state);
}

void releaseCompiler(lua_State* state) {
  if (canLeaveTraces) luaJIT_profile_stop(state);
  if (stoppedAt) switchOn(state);
  canLeaveTraces = compiling = false;
}

bool isCompilerOn() { return compiling; }

bool isWindowDue() { return !compiling || cpuNow() >= nextWindow; }

void leaveCompiledCode() {
  struct sigaction action{};
  // The program may have used that profiler too, and stopped it.
  if (compiling && sigaction(SIGPROF, nullptr, &action) == 0 && action.sa_handler != SIG_DFL)
    raise(SIGPROF);
}

void noteCompiledRehash() {
  if (++compiledRehashes == kCompiledRehashesForWindow) nextWindow = 0;
}

bool stopCompiler(lua_State* state) {
  if (!onLuaJit()) return false;
  compiling = false;
  if (stoppedAt) noteTimeOff();
  if (!isSwitchedOn(state)) return false;
  luaJIT_setmode(state, 0, kEngineOff);
  luaJIT_setmode(state, 0, kEngineFlush);
  recording->compiler = Compiler::Paused;
  stoppedAt = cpuNow();
  return true;
}

void restartCompiler(lua_State* state, bool tablesLookSlow) {
  if (!stoppedAt || !canLeaveTraces) return;
  const Nanoseconds now = cpuNow();
  const Nanoseconds elapsed = now - startedAt;
  const Nanoseconds period =
      std::max(static_cast<Nanoseconds>(kCompiledPeriod * static_cast<double>(elapsed)),
               std::min(elapsed, kShortCompiledPeriod));
  if (tablesLookSlow) suspectUntil = now + std::min(period, kLongestSuspicion);
  if (now <= suspectUntil) return;
  switchOn(state);
  nextWindow = now + period;
  compiledRehashes = 0;
}

} // namespace luaadv::probe
