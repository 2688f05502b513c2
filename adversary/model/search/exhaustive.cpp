#include "adversary/model/problem/realize.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace luaadv::model {
namespace {

struct Arrival {
  std::uint32_t parent = 0;
  Change change = Change::Insert;
  std::uint8_t range = 0;
};

/// The tables that a given number of operations can reach, each with its costliest way there.
struct Layer {
  std::unordered_map<CountTable, std::uint32_t, CountTableHash> indexOf;
  std::vector<const CountTable*> tables;
  std::vector<std::uint64_t> costs;
  std::vector<Arrival> arrivals;

  void offer(const CountTable& table, std::uint64_t cost, Arrival arrival) {
    const auto [entry, isNew] = indexOf.try_emplace(table, tables.size());
    if (isNew) {
      tables.push_back(&entry->first);
      costs.push_back(cost);
      arrivals.push_back(arrival);
    } else if (cost > costs[entry->second]) {
      costs[entry->second] = cost;
      arrivals[entry->second] = arrival;
    }
  }
};

/// Without deletes the array part never shrinks, so only its number of keys matters.
void packArray(const Rules& rules, const KeySupply& supply, CountTable& table) {
  const Range ranges = rangesIn(rules, table.sizes.array);
  std::uint32_t left = std::accumulate(table.live.begin(), table.live.begin() + ranges, 0U);
  for (Range range = ranges; range-- > 0; left -= table.live[range])
    table.live[range] = std::min(left, supply.capacity[range]);
}

Plan costliestPlan(const std::vector<std::vector<Arrival>>& history,
                   const std::vector<std::uint64_t>& costs) {
  auto at = static_cast<std::size_t>(std::ranges::max_element(costs) - costs.begin());
  Plan plan(history.size());
  for (std::size_t step = history.size(); step-- > 0; at = history[step][at].parent)
    plan[step] = {history[step][at].change, history[step][at].range, 1};
  return plan;
}

} // namespace

/// What an operation costs depends only on the counts before it, so of all the ways to the same
/// counts only the costliest matters. One layer for each operation holds those, and the best of the
/// last layer bounds every sequence. If the budget ends first, there is a plan but no bound.
SearchResult exhaustiveSearch(const Problem& problem, const Budget& budget) {
  const KeySupply supply(problem);
  const auto ranges = supply.all();
  const auto changes = KeySupply::changes(problem.space);
  const auto expand = [&](const Layer& layer, std::uint32_t at, Layer& next) {
    for (const Range range : ranges)
      for (const Change change : changes) {
        const CountTable& before = *layer.tables[at];
        if (!before.allows(problem.rules, change, range) ||
            (change != Change::Delete && supply.room(before, range) == 0))
          continue;
        CountTable after = before;
        Costs costs;
        after.apply(problem.rules, {change, range, 1}, costs);
        if (problem.space != Space::Churn) packArray(problem.rules, supply, after);
        next.offer(after, layer.costs[at] + costs[problem.cost],
                   {at, change, static_cast<std::uint8_t>(range)});
      }
  };

  Layer layer;
  layer.offer({}, 0, {});
  std::vector<std::vector<Arrival>> history;
  std::uint64_t evaluated = 0;
  while (history.size() < problem.n) {
    Layer next;
    std::uint32_t at = 0;
    for (; at < layer.tables.size() && next.tables.size() < kMostStatesInLayer &&
           !budget.spent(evaluated++);
         ++at)
      expand(layer, at, next);
    if (at < layer.tables.size()) break;
    history.push_back(std::move(next.arrivals));
    layer = std::move(next);
    budget.progress("operation " + std::to_string(history.size()) + ": " +
                    grouped(layer.tables.size()) + " states");
  }
  SearchResult result = realize(problem, costliestPlan(history, layer.costs));
  // An operation that changes no count costs at most one call, as the insert in its place would.
  if (history.size() == problem.n) result.bound = std::ranges::max(layer.costs);
  result.engine = "exhaustive";
  return result;
}

} // namespace luaadv::model
