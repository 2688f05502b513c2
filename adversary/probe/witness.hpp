// Shows when the collector ends its marking, which allocates and frees nothing: a weak table then
// loses its only value.
#pragma once

#include "adversary/probe/lua_api.hpp"

namespace luaadv::probe {

/// Has profile.lua give the table a new value. It allocates, so it is only for hooks.
void renewWitness(lua_State* state);
/// Whether the value is still there. It may be called from a signal handler.
bool isWitnessIntact();

} // namespace luaadv::probe
