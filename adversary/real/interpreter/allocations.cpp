#include "adversary/real/interpreter/allocations.hpp"

#include <algorithm>
#include <sstream>

namespace luaadv::real {
namespace {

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
      if (nodes == 0 && layout_.couldBeHashPart(block.newBytes) && holdsTheKeys)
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

Allocation Allocation::read(std::istream& words) {
  Allocation call;
  words >> call.op >> call.oldAddress >> call.oldBytes >> call.newAddress >> call.newBytes;
  return call;
}

std::vector<Allocation> allocationsIn(const std::string& output) {
  std::vector<Allocation> calls;
  std::istringstream words(output);
  for (std::string word; words >> word;)
    if (word == "alloc") calls.push_back(Allocation::read(words));
  return calls;
}

bool Layout::couldBeHashPart(std::uint64_t bytes) const {
  const auto wholeNodes = [&](std::uint64_t rest) {
    return rest % nodeBytes == 0 && std::has_single_bit(rest / nodeBytes);
  };
  return bytes >= smallestHashBytes && (wholeNodes(bytes) || wholeNodes(bytes - hashHeaderBytes));
}

std::optional<Layout> Layout::calibrate(std::span<const Allocation> allocations) {
  // The constructors, numbered in the order in which drivers/calibrate.lua runs them.
  enum : std::uint8_t {
    Nodes128 = 1,
    Nodes256,
    Slots128,
    Slots256,
    OneNode,
    SlotsAndNodes256,
    End
  };
  std::array<std::uint64_t, End> largest{};
  std::array<std::uint64_t, End> last{};
  for (const Allocation& call : allocations) {
    if (call.op >= End || call.newBytes == 0) continue;
    largest[call.op] = std::max(largest[call.op], call.newBytes);
    last[call.op] = call.newBytes;
  }
  constexpr std::uint64_t kStep = 128;
  if (largest[Nodes256] < largest[Nodes128] + kStep ||
      largest[Slots256] < largest[Slots128] + kStep)
    return std::nullopt;
  const std::uint64_t nodeBytes = (largest[Nodes256] - largest[Nodes128]) / kStep;
  if (largest[Nodes128] < kStep * nodeBytes) return std::nullopt;
  return Layout{.nodeBytes = nodeBytes,
                .hashHeaderBytes = largest[Nodes128] - kStep * nodeBytes,
                .slotBytes = (largest[Slots256] - largest[Slots128]) / kStep,
                .smallestHashBytes = last[OneNode],
                .arrayFirst = last[SlotsAndNodes256] == largest[Nodes256]};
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

} // namespace luaadv::real
