#include "adversary/model/keys/chain_stats.hpp"

#include "core/count_table.hpp"

#include <unordered_set>

namespace luaadv::model {

namespace {

ChainStats tally(const std::vector<std::uint32_t>& keysByHome) {
  ChainStats stats;
  for (const std::uint32_t length : keysByHome) {
    if (length > 0) ++stats.chainsByLength[length];
    stats.keys += length;
  }
  return stats;
}

} // namespace

ChainStats ChainStats::of(const HashPart& hash) {
  std::vector<std::uint32_t> keysByHome(hash.size());
  std::uint64_t atHome = 0;
  for (const Node& node : hash.nodes()) {
    if (!node.isLive()) continue;
    const std::uint32_t home = hash.home(node.key());
    ++keysByHome[home];
    if (&hash.nodes()[home] == &node) ++atHome;
  }
  ChainStats stats = tally(keysByHome);
  stats.atHome = atHome;
  return stats;
}

double ChainStats::meanSearch() const {
  double visits = 0;
  for (const auto& [length, chains] : chainsByLength)
    visits += static_cast<double>(chains) * length * (length + 1.0) / 2;
  return keys == 0 ? 0 : visits / static_cast<double>(keys);
}

InsertedKeys InsertedKeys::of(const Rules& rules, std::span<const Value> keys) {
  std::unordered_set<Value, ValueHash> seen(keys.size());
  std::vector<Value> distinct;
  CountTable counts;
  Costs costs;
  for (const Value given : keys) {
    const Value key = normalKey(rules, given);
    if (!seen.insert(key).second) continue;
    distinct.push_back(key);
    counts.apply(rules, {Change::Insert, rangeOf(rules, key)}, costs);
  }
  costs.ops = keys.size();
  const Hasher hasher(rules, counts.sizes.hash);
  std::vector<std::uint32_t> keysByHome(counts.sizes.hash);
  for (const Value key : distinct)
    if (!counts.inArray(rules, rangeOf(rules, key))) ++keysByHome[hasher.home(key)];
  ChainStats chains = tally(keysByHome);
  // With no deletes, each home that any key has is held by one of them.
  for (const auto& [length, count] : chains.chainsByLength) chains.atHome += count;
  return {distinct.size(), counts.sizes, costs, chains};
}

} // namespace luaadv::model
