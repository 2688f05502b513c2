// The list that a function of the table library is working on.
#pragma once

#include "adversary/probe/stack.hpp"

namespace luaadv::probe {

enum class Stage : std::uint8_t { Running, Returning };

void forgetLists();
/// Gives a position whose callee takes a list its table and its extent. Returns how many elements
/// the call moves or passes over, if its arguments say so.
std::uint64_t identifyList(lua_State* state, Position& position, Stage stage);
/// Adds one call of so many elements to the position's tally.
void enterListCall(lua_State* state, const Position& position, std::uint64_t elements);

} // namespace luaadv::probe
