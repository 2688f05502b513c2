// Finds large tables that stay reachable while they hold next to nothing.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

void forgetAllParts();
/// Starts to follow a part that a rehash made. A small one is ignored.
void followPart(const PartChange& change);
void placePart(const void* block, TallyId grown);
void forgetPart(const void* block);
bool followsAnyPart();

/// To be called from the first hook after each collection.
void checkKeptParts(lua_State* state);

} // namespace luaadv::probe
