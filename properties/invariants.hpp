#pragma once

#include "core/table.hpp"

namespace luaadv::properties {

/// Fails the current property unless the sizes, the cursor and the census of `table` are sound.
void assertInvariants(const Table& table);

} // namespace luaadv::properties
