// Follows the tables that grow large, to find those that do nothing else.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/ledger.hpp"

namespace luaadv::probe {

void forgetGrownTables();
/// Call it from a hook, straight after the rehash that made `part`. Returns the name of its table,
/// if that is followed.
NameId followGrowth(lua_State* state, const Account& account, const PartChange& part);

enum class KeyCounting : std::uint8_t { IfCheap, Final };
/// Notes which of the followed tables are still alive, and counts their keys.
void countGrownTables(KeyCounting counting);

} // namespace luaadv::probe
