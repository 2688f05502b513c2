// Finds the list that a function of the table library is working on.
#pragma once

#include "adversary/probe/stack.hpp"

namespace luaadv::probe {

enum class Stage : std::uint8_t { Running, Returning };

void forgetLists();
/// The position at this level of the stack, with its list. `isNewCall` says that the window has not
/// yet counted this call.
Position positionWithList(lua_State* state, int level, Stage stage, bool isNewCall);

} // namespace luaadv::probe
