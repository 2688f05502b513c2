// The large trials of `verify`, on the model. A CheckedTable looks at the whole table after each
// operation, so here it is looked at only once it is filled, and once it is edited.
#pragma once

#include "properties/machine/extents.hpp"

namespace luaadv {

/// Those that the model has.
std::vector<Extent> extentsOfModel(const Rules& rules);

/// A RapidCheck property: a table that reaches `extent` holds what was written, and keeps its
/// chains and its shape. Gives what failed, if anything.
std::optional<std::string> largeTableFault(const Rules& rules, Extent extent, std::uint64_t seed,
                                           int trials);

} // namespace luaadv
