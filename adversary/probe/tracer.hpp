// Measures where the time goes, line by line, at a small share of the price of tracing every line.
//
// At each tick of the CPU clock a hook is set, which times every line, call and return until its
// credit is spent: a window. The untraced time before the tick is then shared out. If the hook was
// long in coming, the tick fell in one long operation, which gets it all. Otherwise it goes to the
// window's operations, by their times up to that same length. A large rehash opens a window too, so
// each one is timed. Where operations are slow, the credit never runs out and all are traced.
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
void traceLargeRehash();
void placeRehash();
/// Before a coroutine is resumed.
void traceNewThread();

/// Runs `work` from Lua code as the probe's own: no window opens in it, and it is nobody's time.
void untraced(lua_State* state, void (*work)(lua_State*));

} // namespace luaadv::probe
