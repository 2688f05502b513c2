#pragma once

#include <cstddef>

namespace luaadv {

/// Asks for huge pages under a block that nothing has written yet. A rehash writes every node of
/// a fresh part, so on a large table page faults would take much of the time. Only huge pages that
/// lie wholly inside the block are asked for, so a small block is left alone.
void adviseHugePages(void* block, std::size_t bytes);

/// Makes room for `count` items in a vector or a string, in huge pages if that is large.
template <class Storage>
void reserveInHugePages(Storage& storage, std::size_t count) {
  if (count <= storage.capacity()) return;
  Storage larger;
  larger.reserve(count);
  adviseHugePages(larger.data(), count * sizeof(typename Storage::value_type));
  larger.insert(larger.end(), storage.begin(), storage.end());
  storage.swap(larger);
}

} // namespace luaadv
