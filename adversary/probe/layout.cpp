#include "adversary/probe/layout.hpp"

#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <cstring>

namespace luaadv::probe {
namespace {

/// Large enough that no version keeps such a part inside the table itself.
constexpr int kSampleTableBits = 9;
constexpr std::uint32_t kSampleTableSize = 1 << kSampleTableBits;

std::uint64_t addressOf(const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); }

/// A new table, left on the stack, and what was allocated for it.
struct SampleTable {
  struct Block {
    const void* start = nullptr;
    std::size_t bytes = 0;
    std::size_t tag = 0;
  };
  Allocator original = nullptr;
  void* context = nullptr;
  Bounded<Block, 16> blocks;
  Block table;
  Block part;

  SampleTable(lua_State* state, std::uint32_t slots, std::uint32_t nodes) {
    original = lua_getallocf(state, &context);
    lua_setallocf(state, noting, this);
    lua_createtable(state, static_cast<int>(slots), static_cast<int>(nodes));
    lua_setallocf(state, original, context);
    for (const Block& block : blocks) {
      if (block.start == lua_topointer(state, -1)) table = block;
      if (block.bytes > part.bytes) part = block;
    }
  }

  static void* noting(void* self, void* block, std::size_t oldSize, std::size_t newSize) {
    auto& sample = *static_cast<SampleTable*>(self);
    const bool fresh = block == nullptr;
    void* made = sample.original(sample.context, block, oldSize, newSize);
    if (fresh && made != nullptr && !sample.blocks.full())
      sample.blocks.add() = {made, newSize, oldSize};
    return made;
  }
};

std::optional<BlockLayout> blockShapeOf(const SampleTable& one, const SampleTable& twice) {
  if (twice.part.bytes < one.part.bytes + kSampleTableSize) return std::nullopt;
  const std::size_t itemBytes = (twice.part.bytes - one.part.bytes) / kSampleTableSize;
  if (one.part.bytes < itemBytes * kSampleTableSize) return std::nullopt;
  return BlockLayout{itemBytes, one.part.bytes - itemBytes * kSampleTableSize};
}

/// The first aligned field of this width that has the one value in one table, and the other in the
/// other.
std::optional<Member> fieldHolding(std::size_t bytes, const SampleTable& one, std::uint64_t inOne,
                                   const SampleTable& other, std::uint64_t inOther) {
  for (Member field{0, bytes}; field.offset + bytes <= one.table.bytes; field.offset += bytes)
    if (field.in(one.table.start) == inOne && field.in(other.table.start) == inOther) return field;
  return std::nullopt;
}

std::optional<Member> either(std::optional<Member> first, std::optional<Member> second) {
  return first ? first : second;
}

/// One table's nodes, with every link checked, since a wrong guess at the link must do no harm.
struct Chains {
  static constexpr std::uint64_t kEnd = ~std::uint64_t{0};
  const Layout& layout;
  const char* first;
  std::uint32_t nodes;

  /// `kEnd`, a node, or anything else if the link leads outside.
  std::uint64_t after(std::uint64_t node) const {
    const std::uint64_t link = layout.link->in(first + node * layout.hash.itemBytes);
    if (link == 0) return kEnd;
    if (layout.linkIsRelative) return static_cast<std::uint32_t>(node + link);
    const std::uint64_t offset = link - addressOf(first);
    return offset % layout.hash.itemBytes == 0 ? offset / layout.hash.itemBytes : nodes;
  }

  std::uint32_t lengthFrom(std::uint64_t node, std::uint32_t most) const {
    std::uint32_t length = 0;
    for (; node < nodes && length < most; node = after(node)) ++length;
    return length;
  }

  /// With half the nodes in use, some keys collide and most do not.
  bool lookRight() const {
    std::uint32_t links = 0;
    for (std::uint32_t node = 0; node < nodes; ++node) {
      if (after(node) != kEnd && after(node) >= nodes) return false;
      links += after(node) != kEnd;
    }
    return links > nodes / 64 && links < nodes / 4;
  }
};

/// The table on top of the stack has a hash part of `kSampleTableSize` nodes.
void learnLink(lua_State* state, Layout& learnt) {
  std::uint64_t random = 1;
  for (std::uint32_t key = 0; key < kSampleTableSize / 2; ++key) {
    random = random * 6364136223846793005U + 1442695040888963407U;
    lua_pushnumber(state, static_cast<double>(random >> 11) / 3e9);
    lua_pushvalue(state, -1);
    lua_rawset(state, -3);
  }
  const Chains chains{learnt, learnt.firstNodeOf(lua_topointer(state, -1)), kSampleTableSize};
  for (const bool relative : {false, true}) {
    const std::size_t bytes = relative ? sizeof(std::int32_t) : learnt.nodes.bytes;
    learnt.linkIsRelative = relative;
    for (std::size_t offset = 0; offset + bytes <= learnt.hash.itemBytes; offset += bytes) {
      learnt.link = Member{offset, bytes};
      if (chains.lookRight()) return;
    }
  }
  learnt.link.reset();
}

std::optional<Layout> shapeFromSampleTables(lua_State* state) {
  constexpr std::uint32_t kOne = kSampleTableSize;
  constexpr std::uint32_t kTwo = 2 * kSampleTableSize;
  const SampleTable slots(state, kOne, 0);
  const SampleTable moreSlots(state, kTwo, 0);
  const SampleTable moreNodes(state, 0, kTwo);
  const SampleTable nodes(state, 0, kOne);
  const auto hash = blockShapeOf(nodes, moreNodes);
  const auto array = blockShapeOf(slots, moreSlots);
  for (const SampleTable* sample : {&slots, &moreSlots, &nodes, &moreNodes})
    if (sample->table.bytes == 0) return std::nullopt;
  if (!hash || !array) return std::nullopt;

  const auto pointerOfWidth = [&](std::size_t bytes) {
    return fieldHolding(bytes, nodes, addressOf(nodes.part.start) + hash->headerBytes, moreNodes,
                        addressOf(moreNodes.part.start) + hash->headerBytes);
  };
  const auto pointer = either(pointerOfWidth(8), pointerOfWidth(4));
  const auto nodeCount =
      either(fieldHolding(4, nodes, kOne - 1, moreNodes, kTwo - 1),
             fieldHolding(1, nodes, kSampleTableBits, moreNodes, kSampleTableBits + 1));
  const auto slotCount = either(fieldHolding(4, slots, kOne, moreSlots, kTwo),
                                fieldHolding(4, slots, kOne + 1, moreSlots, kTwo + 1));
  if (!pointer || !nodeCount || !slotCount) return std::nullopt;
  Layout learnt{*hash,    *array,     nodes.table.bytes, nodes.table.tag != 0,
                *pointer, *nodeCount, *slotCount};
  learnLink(state, learnt);
  return learnt;
}

} // namespace

std::uint64_t Member::in(const void* structure) const {
  std::uint64_t value = 0;
  std::memcpy(&value, static_cast<const char*>(structure) + offset, bytes);
  return value;
}

std::optional<Layout> Layout::learn(lua_State* state) {
  const int top = lua_gettop(state);
  const std::optional<Layout> learnt = shapeFromSampleTables(state);
  lua_settop(state, top);
  return learnt;
}

const char* Layout::firstNodeOf(const void* table) const {
  return std::bit_cast<const char*>(nodes.in(table));
}

std::uint32_t Layout::nodesOf(const void* table) const {
  const auto value = static_cast<std::uint32_t>(nodeCount.in(table));
  return nodeCount.bytes == 1 ? std::uint32_t{1} << value : value + 1;
}

std::uint32_t Layout::slotsOf(const void* table) const {
  return static_cast<std::uint32_t>(slotCount.in(table));
}

std::uint64_t Layout::partBytesOf(const void* table) const {
  // A table with no hash part shares one node with all the others.
  const std::uint64_t ownNodes = nodesOf(table) > 1 ? nodesOf(table) : 0;
  return ownNodes * hash.itemBytes + slotsOf(table) * array.itemBytes;
}

std::uint64_t Layout::likelyKeysOf(lua_State* state, int index) const {
  const std::uint64_t inHash = std::uint64_t{nodesOf(lua_topointer(state, index))} * 3 / 4;
  const std::uint64_t length = lengthAt(state, index);
  return 2 * length >= inHash ? length : length + inHash;
}

bool Layout::owns(const void* table, const void* block, std::size_t bytes) const {
  // The array part's pointer stands beside the hash part's.
  for (const std::size_t offset :
       {nodes.offset, nodes.offset - nodes.bytes, nodes.offset - 3 * nodes.bytes})
    if (offset < tableBytes && Member{offset, nodes.bytes}.in(table)-addressOf(block) < bytes)
      return true;
  return false;
}

std::uint32_t Layout::longestChainOf(const void* table) const {
  if (!link) return 0;
  const Chains chains{*this, firstNodeOf(table), nodesOf(table)};
  const std::uint32_t stride = (chains.nodes / kChainStarts) | 1;
  std::uint32_t longest = 0;
  // A chain that is too long for a first walk is followed whole from its two outermost starts.
  std::optional<std::uint32_t> lowest;
  std::uint32_t highest = 0;
  for (std::uint32_t node = 0; node < chains.nodes; node += stride) {
    const std::uint32_t length = chains.lengthFrom(node, kLongestFirstWalk);
    longest = std::max(longest, length);
    if (length < kLongestFirstWalk) continue;
    lowest = lowest.value_or(node);
    highest = node;
  }
  if (!lowest) return longest;
  return std::max(chains.lengthFrom(*lowest, chains.nodes),
                  chains.lengthFrom(highest, chains.nodes));
}

std::uint32_t Layout::freeNodesOf(lua_State* state, int index) const {
  const void* table = lua_topointer(state, index);
  const double slots = slotsOf(table);
  const double firstSlot = onLuaJit() ? 0 : 1;
  std::uint32_t keys = 0;
  for (lua_pushnil(state); lua_next(state, index) != 0; pop(state)) {
    const double key = lua_type(state, -2) == kNumber ? numberAt(state, -2) : -1;
    keys += !(key >= firstSlot && key < firstSlot + slots &&
              key == static_cast<double>(static_cast<std::uint32_t>(key)));
  }
  return nodesOf(table) - std::min(keys, nodesOf(table));
}

} // namespace luaadv::probe
