#include "properties/invariants.hpp"

#include <algorithm>

namespace luaadv {
namespace {

std::uint64_t countBetween(const std::vector<Value>& keys, std::int64_t low, std::int64_t high) {
  return static_cast<std::uint64_t>(std::ranges::count_if(keys, [&](Value key) {
    return key.kind == Kind::Integer && key.asInteger() >= low && key.asInteger() <= high;
  }));
}

std::uint64_t largestFullArray(const Rules& rules, const std::vector<Value>& keys) {
  const std::int64_t first = firstIndex(rules);
  const std::int64_t smallest = 2 - first;
  std::uint64_t slots = 0;
  for (std::int64_t top = smallest; top <= 64 * std::ssize(keys); top *= 2) {
    const std::uint64_t have = countBetween(keys, first, top) * rules.arrayFill.denominator;
    const std::uint64_t need = static_cast<std::uint64_t>(top) * rules.arrayFill.numerator;
    const bool full = rules.fillTest == FillTest::Above ? have > need : have >= need;
    if (full && (top == smallest || countBetween(keys, top / 2 + 1, top) > 0))
      slots = static_cast<std::uint64_t>(top + 1 - first);
  }
  return slots;
}

} // namespace

CountTable countsOf(const Table& table) {
  CountTable counts;
  counts.sizes = table.sizes();
  counts.debt = table.lastRehash().debt;
  table.forEach([&](Value key, Value) { ++counts.live[rangeOf(table.rules(), key)]; });
  for (const Node& node : table.hashPart().nodes()) {
    if (node.isLive()) ++counts.liveNodes;
    if (node.isTombstone()) ++counts.tombstones;
  }
  return counts;
}

std::optional<std::string> shapeFault(const Table& table) {
  const Rules& rules = table.rules();
  const Sizes sizes = table.sizes();
  if (sizes.hash != 0 && !std::has_single_bit(sizes.hash))
    return "the hash size is no power of two";
  if (sizes.array != 0 && !std::has_single_bit(sizes.array - 1 + firstIndex(rules)))
    return "the array part does not end at a power of two";
  const HashPart& hash = table.hashPart();
  if (hash.cursor() > sizes.hash) return "the cursor is outside the hash part";
  for (std::uint32_t at = 0; at < sizes.hash; ++at) {
    const Node& node = hash.nodes()[at];
    if (node.isLive() && table.fitsArray(node.key())) return "a key of the array part is in a node";
    if (rules.deletion == Deletion::Unlink ? node.isTombstone()
                                           : node.isFree() && at >= hash.cursor())
      return "a node is lost: a free one above the cursor, or a tombstone that should be unlinked";
  }
  if (countsOf(table).live != table.census()) return "the census differs from the keys";
  return std::nullopt;
}

std::optional<std::string> sizingFault(const Table& table, Value newKey, const CountTable& before) {
  const Rules& rules = table.rules();
  if (before.freeNodes() > 0) return "it rehashed while a node was free";
  std::vector<Value> keys = table.keys();
  if (table.peek(newKey).isNil()) keys.push_back(newKey);
  const Sizes sizes = table.sizes();
  const std::uint32_t paid = std::min(before.debt, before.liveNodes + 1);
  const bool owes = before.debt > (rules.debtPaid == DebtPaid::First ? paid : 0);
  const bool read =
      !owes && (rules.recount == Recount::Always ||
                countBetween(keys, std::int64_t{before.sizes.array} + firstIndex(rules),
                             std::int64_t{1} << rules.arrayBits) > 0);
  if (read != table.lastRehash().arrayRead)
    return "the array part was read, or not, against the rule";
  if (sizes.array != (read ? largestFullArray(rules, keys) : before.sizes.array))
    return "the array part is not the largest that is full enough";
  const bool wasted = read && sizes.array <= before.sizes.array;
  if (table.lastRehash().debt != (wasted ? rules.readDebt.of(sizes.array) : before.debt - paid))
    return "the debt is neither that of a wasted read nor what the keys left unpaid";

  const auto hashKeys = static_cast<std::uint64_t>(
      std::ranges::count_if(keys, [&](Value key) { return !table.fitsArray(key); }));
  const std::uint64_t mostAsked =
      std::max(hashKeys + rules.headroom.of(hashKeys), rules.hashFloor.of(sizes.array));
  if (sizes.hash < hashKeys) return "the hash part is too small for its keys";
  if (sizes.hash > 2 && sizes.hash / 2 >= mostAsked)
    return "the hash part is larger than any rule asks for";
  return std::nullopt;
}

} // namespace luaadv
