#include "core/count_table.hpp"

#include <algorithm>

namespace luaadv {

bool CountTable::allows(const Rules& rules, Change change, Range range) const {
  if (change == Change::Delete) return live[range] > 0;
  if (room(rules, range) == 0) return false;
  if (inArray(rules, range)) return change == Change::Insert;
  if (change == Change::InsertOnTomb) return tombstones > 0;
  if (change == Change::InsertTombstone && !rules.nilLeavesTombstone()) return false;
  return sizes.hash == 0 || tombstones < sizes.hash; // Else every home is a tombstone.
}

void CountTable::apply(const Rules& rules, Batch batch, Costs& costs) {
  costs.ops += batch.count;
  if (batch.change == Change::Delete) {
    live[batch.range] -= batch.count;
    if (inArray(rules, batch.range)) return;
    liveNodes -= batch.count;
    if (rules.deletion == Deletion::Tombstone) tombstones += batch.count;
    return;
  }
  costs.calls += batch.count;
  if (batch.change == Change::InsertOnTomb) {
    live[batch.range] += batch.count;
    liveNodes += batch.count;
    tombstones -= batch.count;
    return;
  }
  insertNodes(rules, batch, costs);
}

void CountTable::insertNodes(const Rules& rules, Batch batch, Costs& costs) {
  const bool lives = batch.change == Change::Insert;
  while (batch.count > 0 && !inArray(rules, batch.range)) {
    if (freeNodes() == 0) {
      const Rehash rehash = planRehash(rules, sizes, live, batch.range, tombstones > 0, debt);
      costs.add(rehash);
      sizes = rehash.after;
      debt = rehash.debt;
      tombstones = 0;
      liveNodes = rehash.hashKeys - (inArray(rules, batch.range) ? 0 : 1);
      continue;
    }
    const std::uint32_t placed = std::min(batch.count, freeNodes());
    (lives ? liveNodes : tombstones) += placed;
    if (lives) live[batch.range] += placed;
    batch.count -= placed;
  }
  if (lives) live[batch.range] += batch.count;
}

std::size_t CountTableHash::operator()(const CountTable& table) const {
  std::uint64_t hash = scramble(std::uint64_t{table.sizes.array} << 32 | table.sizes.hash) +
                       (std::uint64_t{table.debt} << 32 | table.tombstones);
  for (const std::uint32_t count : table.live) hash = hash * 1000003 + count;
  return scramble(hash);
}

} // namespace luaadv
