// The searches work on a CountTable, which knows how many keys lie in each range but not which.
// This property ties that to the full table: each operation is one of its steps, and has the same
// costs there.
#include "properties/counts.hpp"

#include "properties/generators.hpp"

namespace luaadv::properties {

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

namespace {

/// The step that `table[key] = value` should be on the counts, if it changes any.
std::optional<Change> stepFor(const Table& table, Value key, Value value, Costs& costs) {
  if (!table.peek(key).isNil()) return value.isNil() ? std::optional(Change::Delete) : std::nullopt;
  if (value.isNil() && (!table.rules().nilLeavesTombstone() || table.fitsArray(key)))
    return std::nullopt;
  const HashPart& hash = table.hashPart();
  if (!table.fitsArray(key) && hash.size() > 0) {
    std::uint64_t uncounted = 0;
    const bool revived = hash.find(key, uncounted) != kNoNode;
    if (revived || hash.nodes()[hash.home(key)].isTombstone()) {
      if (!value.isNil()) return Change::InsertOnTomb;
      costs.calls += revived ? 0 : 1; // One tombstone takes the place of another.
      return std::nullopt;
    }
  }
  return value.isNil() ? Change::InsertTombstone : Change::Insert;
}

void countsFollowTheTable(LoggedTable& table, const Sequence& operations) {
  const Rules& rules = table.rules();
  CountTable counts;
  Costs costs;
  for (const Operation& operation : operations) {
    const Value key = normalKey(rules, operation.key);
    const bool writes = operation.access == Access::Write;
    const auto step = writes ? stepFor(table, key, operation.value, costs) : std::nullopt;
    table.perform(operation);
    if (step) {
      RC_ASSERT(counts.allows(rules, *step, rangeOf(rules, key)));
      counts.apply(rules, {*step, rangeOf(rules, key)}, costs);
    }
    RC_ASSERT(counts == countsOf(table));
    for (const Cost cost : {Cost::Rehashes, Cost::Nodes, Cost::Work, Cost::Calls})
      RC_ASSERT(costs[cost] == table.costs()[cost]);
  }
}

} // namespace

Property countEquivalence() {
  return forAll("counts alone give the costs of the full table", anySequence(),
                countsFollowTheTable);
}

} // namespace luaadv::properties
