// Measures where the time goes, line by line. At each tick of the CPU clock it traces every line
// for a short *window*, which costs a small share of tracing all the time. tracer.cpp has the
// method.
#pragma once

#include "adversary/probe/lua_api.hpp"
#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

/// `eventCost` is what one event of a hook costs outside the hook itself.
void startTracing(Nanoseconds eventCost);
/// It calls nothing of Lua's, so that it can run at exit. The hooks remove themselves.
void stopTracing();
bool isTracing();

/// From a signal handler.
void traceTick();
/// From the allocator.
void traceRehash();
void placeRehash();
/// Before a coroutine is resumed.
void traceNewThread();
/// From a finalizer, where no stack may be read. The checks are made at the next instruction.
void traceCollection();

/// Runs `function` in this frame, while `thread` has no hook of ours.
int callUnhooked(CFunction function, lua_State* state, lua_State* thread);

} // namespace luaadv::probe
