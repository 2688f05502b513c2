// Profiling under LuaJIT's compiler. Compiled code calls no hook, but it can be made to leave for
// the interpreter at the next line, so a tick gives one sample of the run as it is. To see what a
// hot line does, the traces are thrown away for one window. The probe never turns the compiler on
// or off.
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
/// Makes compiled code return to the interpreter. It uses LuaJIT's profiler, which is the only way
/// out of a compiled loop.
void leaveCompiledCode();
/// `Unknown` until the interpreter has run since that call, and on any other Lua.
Doing doingAtTick();

/// These two are for hooks.
bool isCompiling(lua_State* state);
/// Throws the traces away. It is also called at the end of a window: while a hook is set LuaJIT
/// finishes no trace, and would hold those failures against the code.
void flushTraces(lua_State* state);

} // namespace luaadv::probe
