// Detects that the collector has finished marking, which the allocator cannot see. A weak table
// holds one value, the *witness*, and loses it at that moment.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

/// Has profile.lua give the table a new value. It allocates, so it is only for hooks.
void renewWitness(lua_State* state);
/// Whether the value is still there. It may be called from a signal handler.
bool isWitnessIntact();

} // namespace luaadv::probe
