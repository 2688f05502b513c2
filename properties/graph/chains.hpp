#pragma once

#include "core/hash_part.hpp"

#include <optional>
#include <string>

namespace luaadv {

/// Chains merge only where a tombstone was reused with its link. Where that is impossible, each
/// key, deleted or not, is on a chain that starts at its home. So no chain has keys of two homes.
enum class Merging : std::uint8_t { Impossible, Possible };

/// What is wrong with the links, if anything: a cycle, a node with two predecessors, a key held
/// twice or not reachable from its home, a home taken by a stranger, or an unexplained merge.
std::optional<std::string> chainFault(const HashPart& hash, Merging merging);

} // namespace luaadv
