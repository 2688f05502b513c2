// The corners of a table's code that generated operations have to reach. A property that never met
// one would pass for nothing, so the tests and `verify` count them.
#pragma once

#include "core/operation.hpp"

#include <map>

namespace luaadv::properties {

enum class Situation : std::uint8_t {
  Collision,        ///< A new key's home holds another key of that home.
  Displacement,     ///< It holds a key of another home, which has to move.
  MergedChains,     ///< It holds a deleted key of another home.
  RevivedTombstone, ///< A deleted key comes back to its node.
  FullTable,        ///< A hash part has no free node left.
  ArrayGrew,
  ArrayShrank
};
inline constexpr std::array<std::string_view, 7> kSituationNames = {
    "collision",  "displacement", "merged chains", "revived tombstone",
    "full table", "array grew",   "array shrank"};
using Situations = std::map<Situation, std::uint64_t>;

/// Performs an operation, and counts the situations that it meets.
void performCounting(Table& table, const Operation& operation, Situations& situations);

} // namespace luaadv::properties
