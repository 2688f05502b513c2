// Copies keys and strings that may collide, for the tool to hash as each version of Lua would.
#pragma once

#include "adversary/probe/nearby_tables.hpp"

namespace luaadv::probe {

/// Samples the keys of the table at `index` of the scratch stack.
void sampleKeys(int index, std::uint32_t longestChain, Tally& tally);
/// Samples strings that are long enough for a hash to skip bytes: the frame's own, and the last
/// item of each list.
void sampleStrings(lua_State* state, int level, const NearbyTables& reach, Tally& tally);

} // namespace luaadv::probe
