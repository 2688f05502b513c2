#pragma once

#include "core/hash_part.hpp"

namespace luaadv::properties {

/// Whether two chains may have merged. They do when a new key takes over a deleted key's node and
/// keeps its link, and stay so until the next rehash.
enum class Merging : std::uint8_t { Impossible, Possible };

/// Fails the current property unless the chains of `hash` are whole.
void assertWholeChains(const HashPart& hash, Merging merging);

} // namespace luaadv::properties
