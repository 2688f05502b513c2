// Gathers the evidence on a line that takes time, from the tables that it can reach.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/ledger.hpp"

namespace luaadv::probe {

/// Whether a look has found a long list, a chain, a gap or many ancestors.
bool hasFoundAnything(const Tally& tally);
bool isDueALook(const Account& account);

/// To be called from a hook, straight after the account's operation made these allocations. Its
/// function is the first of Lua from this level of the stack.
void takeLook(lua_State* state, int level, Account& account, const Allocations& made);

} // namespace luaadv::probe
