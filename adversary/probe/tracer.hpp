// Measures where the time goes, line by line, at a small share of the price of tracing every line.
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
