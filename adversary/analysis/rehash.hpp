// Classifies a rehash by the sizes before and after it. The model, the timed hunt and the probe
// all ask here, so it is a header that needs no library.
#pragma once

#include "adversary/analysis/cause.hpp"
#include "core/sizing.hpp"

#include <algorithm>

namespace luaadv::analysis {

/// A rehash works on both parts. This gives the cause of its work on each.
struct RehashCauses {
  Cause ofNodes;
  Cause ofSlots;
};

/// Whether the hash part is now larger than it has ever been. Reading the array part at such a
/// rehash costs n log n at most, while a hash part that shrinks and grows back can cause reads for
/// ever.
enum class HashRecord : std::uint8_t { Stands, Broken };

constexpr RehashCauses classifyRehash(Sizes before, Sizes after, HashRecord record) {
  if (after.array != before.array)
    return {after.array > before.array ? Cause::HashCopied : Cause::ArrayResize,
            Cause::ArrayResize};
  return {after.hash == before.hash ? Cause::FullHash : Cause::HashResize,
          record == HashRecord::Broken ? Cause::ArrayReadAsHashGrows : Cause::ArrayRead};
}

/// The cause of whichever part takes most of the time.
constexpr Cause mainCauseOfRehash(Sizes before, Sizes after,
                                  HashRecord record = HashRecord::Stands) {
  // With so many slots for each node, even just reading them outweighs placing the keys.
  constexpr std::uint64_t kSlotsThatOutweighANode = 16;
  const auto [ofNodes, ofSlots] = classifyRehash(before, after, record);
  const std::uint64_t nodes = std::max(before.hash, after.hash);
  return std::max(before.array, after.array) >= kSlotsThatOutweighANode * nodes ? ofSlots : ofNodes;
}

} // namespace luaadv::analysis
