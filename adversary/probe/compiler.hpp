// LuaJIT's compiled code calls no hook. So the compiler is turned off for each window, which then
// comes more and more rarely, and it is left off only while tables look slow.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

void watchCompiler(lua_State* state);
void releaseCompiler(lua_State* state);

bool isCompilerOn();
bool isWindowDue();
/// By a tick of LuaJIT's own profiler, which is the only way out of a compiled loop.
void leaveCompiledCode();
/// Brings the next window forward, if such rehashes go on.
void noteCompiledRehash();

/// At the start of a window. Returns whether it was on.
bool stopCompiler(lua_State* state);
/// At its end, unless tables look slow.
void restartCompiler(lua_State* state, bool tablesLookSlow);

} // namespace luaadv::probe
