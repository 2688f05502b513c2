#pragma once

#include "core/count_table.hpp"
#include "core/table.hpp"

#include <optional>
#include <string>

namespace luaadv {

/// The counts of a table, taken afresh from its slots and nodes.
CountTable countsOf(const Table& table);

/// What is wrong with the sizes, the cursor or the census, if anything.
std::optional<std::string> shapeFault(const Table& table);

/// Right after a rehash for `newKey`: is the array part the largest that is full enough, and the
/// hash part the smallest that will do? Judged from the keys, without the sizing function.
std::optional<std::string> sizingFault(const Table& table, Value newKey, const CountTable& before);

} // namespace luaadv
