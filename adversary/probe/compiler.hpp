// LuaJIT's compiled code calls no hook, but it can be made to leave for the interpreter at the next
// line. So there a tick is one sample of the run as it is. Only to see what a hot line does are the
// traces thrown away, for one window. The compiler's mode is the program's, and is never set.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

/// What LuaJIT was doing at a tick.
enum class Doing : std::uint8_t {
  Unknown,
  Interpreting,
  RunningTrace,
  Calling,
  Collecting,
  Compiling
};

void watchCompiler(lua_State* state);
/// `closing` if the state is being closed, when no mode may be set.
void releaseCompiler(lua_State* state, bool closing);

/// These three may be called from a signal handler. The program may use LuaJIT's profiler itself.
bool hasOtherProfiler();
/// By a tick of that profiler, which is the only way out of a compiled loop.
void leaveCompiledCode();
/// `Unknown` until the interpreter has run since that call, and on any other Lua.
Doing doingAtTick();

/// These two are for hooks.
bool isCompiling(lua_State* state);
/// While a hook is set no new trace is finished, and the failures are held against the code. So
/// this is for the end of a window too.
void flushTraces(lua_State* state);

} // namespace luaadv::probe
