// Runs the large trials of `verify` on the reference table. The properties check a whole table
// after each operation, which is too slow for a million keys, so here it is checked only twice:
// once it is filled, and once it is edited.
#pragma once

#include "properties/trials/extents.hpp"

namespace luaadv::properties {

/// Those that the model has.
std::vector<Extent> extentsOfModel(const Rules& rules);

/// A RapidCheck property: a table that reaches `extent` holds what was written, and keeps its
/// chains and its invariants. Gives what failed, if anything.
std::optional<std::string> largeTableFault(const Rules& rules, Extent extent, std::uint64_t seed,
                                           int trials);

} // namespace luaadv::properties
