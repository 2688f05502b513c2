#pragma once

#include "core/count_table.hpp"
#include "core/table.hpp"

namespace luaadv::properties {

/// The counts of a table, taken afresh from its slots and nodes.
CountTable countsOf(const Table& table);

} // namespace luaadv::properties
