#include "adversary/real/allocations.hpp"

#include <algorithm>

namespace luaadv {
namespace {

bool couldBeHashPart(const Layout& layout, std::uint64_t bytes) {
  const auto wholeNodes = [&](std::uint64_t rest) {
    return rest % layout.nodeBytes == 0 && std::has_single_bit(rest / layout.nodeBytes);
  };
  return bytes >= layout.smallestHashBytes &&
         (wholeNodes(bytes) || wholeNodes(bytes - layout.hashHeaderBytes));
}

/// Follows the array part's block from rehash to rehash.
class PartTracker {
public:
  explicit PartTracker(const Layout& layout) : layout_(layout) {}

  Sizes after(std::span<const Allocation> calls, std::uint32_t keys) {
    std::vector<Allocation> fresh;
    for (const Allocation& call : calls) {
      if (call.oldAddress == 0)
        fresh.push_back(call);
      else if (call.oldAddress == array_.newAddress)
        array_ = call;
    }
    if (fresh.size() > 1 && layout_.arrayFirst) std::swap(fresh.front(), fresh.back());
    std::uint64_t nodes = 0;
    for (const Allocation& block : fresh) {
      const std::uint64_t asNodes = block.newBytes / layout_.nodeBytes;
      const bool holdsTheKeys = fresh.size() > 1 || array_.newBytes > 0 || asNodes >= keys;
      if (nodes == 0 && couldBeHashPart(layout_, block.newBytes) && holdsTheKeys)
        nodes = std::bit_floor(asNodes);
      else
        array_ = block;
    }
    return {static_cast<std::uint32_t>(array_.newBytes / layout_.slotBytes),
            static_cast<std::uint32_t>(nodes)};
  }

private:
  const Layout& layout_;
  Allocation array_;
};

} // namespace

std::optional<Layout> Layout::calibrate(std::span<const Allocation> allocations) {
  constexpr std::size_t kConstructors = 6;
  std::array<std::uint64_t, kConstructors + 1> largest{};
  std::array<std::uint64_t, kConstructors + 1> last{};
  for (const Allocation& call : allocations) {
    if (call.op > kConstructors || call.newBytes == 0) continue;
    largest[call.op] = std::max(largest[call.op], call.newBytes);
    last[call.op] = call.newBytes;
  }
  constexpr std::uint64_t kStep = 128;
  if (largest[2] < largest[1] + kStep || largest[4] < largest[3] + kStep) return std::nullopt;
  const std::uint64_t nodeBytes = (largest[2] - largest[1]) / kStep;
  if (largest[1] < kStep * nodeBytes) return std::nullopt;
  return Layout{nodeBytes, largest[1] - kStep * nodeBytes, (largest[4] - largest[3]) / kStep,
                last[5], last[6] == largest[2]};
}

std::vector<RehashEvent> rehashesIn(std::span<const Allocation> allocations, const Layout& layout,
                                    std::span<const std::uint32_t> keysAt) {
  std::vector<RehashEvent> events;
  PartTracker tracker(layout);
  while (!allocations.empty()) {
    const std::uint64_t op = allocations[0].op;
    const auto count = static_cast<std::size_t>(
        std::ranges::find_if(allocations, [&](const Allocation& call) { return call.op != op; }) -
        allocations.begin());
    if (op >= 1 && op <= keysAt.size())
      events.push_back({op, tracker.after(allocations.first(count), keysAt[op - 1])});
    allocations = allocations.subspan(count);
  }
  return events;
}

std::uint64_t peakBytes(std::span<const Allocation> allocations) {
  std::int64_t held = 0;
  std::int64_t peak = 0;
  for (const Allocation& call : allocations) {
    held += static_cast<std::int64_t>(call.newBytes - call.oldBytes);
    peak = std::max(peak, held);
  }
  return static_cast<std::uint64_t>(peak);
}

} // namespace luaadv
