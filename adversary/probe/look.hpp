// A *look* reads the tables that a slow line can reach, for evidence of why it is slow: their
// sizes, long chains, gaps and lists.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/ledger.hpp"

namespace luaadv::probe {

/// Whether a look has found a long list, a chain, a gap or many ancestors.
bool hasFoundAnything(const Tally& tally);
bool isDueALook(const Account& account);

/// Call it from a hook, straight after the operation that made these allocations. It looks from the
/// first Lua function at or above `level` of the stack.
void takeLook(lua_State* state, int level, Account& account, const Allocations& made);

} // namespace luaadv::probe
