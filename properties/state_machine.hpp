#pragma once

#include "properties/checked_table.hpp"

namespace luaadv {

/// Draws a sequence of RapidCheck commands and runs it on `table`, which must be empty, against
/// a std::unordered_map. Call it inside a RapidCheck property.
void runTableCommands(CheckedTable& table);

} // namespace luaadv
