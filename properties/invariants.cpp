// The invariants of a table's sizes: what holds after every operation, and what a rehash has to
// choose. The choice is worked out here from the keys themselves, and not by core/sizing.cpp.
#include "properties/invariants.hpp"

#include "properties/counts.hpp"
#include "properties/generators.hpp"

#include <algorithm>

namespace luaadv::properties {

void assertInvariants(const Table& table) {
  const Rules& rules = table.rules();
  const auto [slots, nodes] = table.sizes();
  const HashPart& hash = table.hashPart();

  RC_ASSERT(nodes == 0 || std::has_single_bit(nodes));
  RC_ASSERT(slots == 0 || std::has_single_bit(slots - 1 + firstIndex(rules)));
  RC_ASSERT(hash.cursor() <= nodes);
  RC_ASSERT(countsOf(table).live == table.census());
  // A key that fits the array part is there.
  RC_ASSERT(std::ranges::none_of(hash.nodes(), [&](const Node& node) {
    return node.isLive() && table.fitsArray(node.key());
  }));
  // No node is lost. The cursor looks for free nodes only below itself.
  if (rules.deletion == Deletion::Unlink)
    RC_ASSERT(std::ranges::none_of(hash.nodes(), &Node::isTombstone));
  else
    RC_ASSERT(std::ranges::none_of(hash.nodes().subspan(hash.cursor()), &Node::isFree));
}

namespace {

std::uint64_t countBetween(const std::vector<Value>& keys, std::int64_t low, std::int64_t high) {
  return static_cast<std::uint64_t>(std::ranges::count_if(keys, [&](Value key) {
    return key.kind == Kind::Integer && key.asInteger() >= low && key.asInteger() <= high;
  }));
}

/// The largest array part that is full enough, and has a key in its upper half.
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

/// `keys` are those that the rehash counted, and `before` is the table that it found.
void assertSoundRehash(const Table& table, const std::vector<Value>& keys,
                       const CountTable& before) {
  const Rules& rules = table.rules();
  const auto [slots, nodes] = table.sizes();
  RC_ASSERT(before.freeNodes() == 0U);

  // The array part is counted and resized unless a debt or the rule `recount` spares it.
  const std::uint32_t paid = std::min(before.debt, before.liveNodes + 1);
  const bool owes = before.debt > (rules.debtPaid == DebtPaid::First ? paid : 0);
  const bool couldGrow = countBetween(keys, std::int64_t{before.sizes.array} + firstIndex(rules),
                                      std::int64_t{1} << rules.arrayBits) > 0;
  const bool read = !owes && (rules.recount == Recount::Always || couldGrow);
  const bool wasted = read && slots <= before.sizes.array;
  RC_ASSERT(table.lastRehash().arrayRead == read);
  RC_ASSERT(slots == (read ? largestFullArray(rules, keys) : before.sizes.array));
  RC_ASSERT(table.lastRehash().debt == (wasted ? rules.readDebt.of(slots) : before.debt - paid));

  // The hash part holds the other keys, and is no larger than some rule asks for.
  const auto hashKeys = static_cast<std::uint64_t>(
      std::ranges::count_if(keys, [&](Value key) { return !table.fitsArray(key); }));
  const std::uint64_t mostAsked =
      std::max(hashKeys + rules.headroom.of(hashKeys), rules.hashFloor.of(slots));
  RC_ASSERT(nodes >= hashKeys);
  RC_ASSERT(nodes <= 2 || nodes / 2 < mostAsked);
}

void invariantsHold(LoggedTable& table, const Sequence& operations) {
  for (const Operation& operation : operations) {
    const CountTable before = countsOf(table);
    const bool rehashed = table.perform(operation);
    assertInvariants(table);
    if (!rehashed) continue;
    std::vector<Value> keys = table.keys();
    // Some versions rehash even to assign nil, and count that key.
    if (operation.value.isNil()) keys.push_back(normalKey(table.rules(), operation.key));
    assertSoundRehash(table, keys, before);
  }
}

} // namespace

Property sizeInvariants() {
  return forAll("sizes and the cursor keep their invariants", anySequence(), invariantsHold);
}

} // namespace luaadv::properties
