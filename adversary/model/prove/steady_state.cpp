#include "adversary/model/prove/steady_state.hpp"

#include "adversary/model/problem/realize.hpp"
#include "properties/graph/cycle_ratio.hpp"

#include <algorithm>
#include <unordered_map>

namespace luaadv::model {
namespace {

constexpr std::size_t kLaps = 16;

struct CountGraph {
  std::vector<CostEdge> edges;
  std::vector<std::optional<Change>> changes; ///< Of each edge; none for a read.
  std::vector<std::size_t> firstReachedBy;    ///< For each state, an edge.
};

CountGraph explore(const Game& game, std::uint32_t capacity) {
  CountGraph graph{{}, {}, {0}};
  std::vector<CountTable> tables(1);
  std::unordered_map<CountTable, std::size_t, CountTableHash> indexOf = {{tables[0], 0}};
  for (std::size_t from = 0; from < tables.size(); ++from) {
    const std::size_t edgesBefore = graph.edges.size();
    for (const Change change : KeySupply::changes(Space::Churn)) {
      CountTable next = tables[from];
      if (!next.allows(game.rules, change, kNoRange)) continue;
      Costs costs;
      next.apply(game.rules, {change, kNoRange, 1}, costs);
      if (next.sizes.hash > capacity) continue;
      const auto [known, isNew] = indexOf.try_emplace(next, tables.size());
      if (isNew) {
        tables.push_back(next);
        graph.firstReachedBy.push_back(graph.edges.size());
      }
      graph.edges.push_back({from, known->second, static_cast<std::int64_t>(costs[game.cost])});
      graph.changes.emplace_back(change);
    }
    if (graph.edges.size() > edgesBefore) continue;
    graph.edges.push_back({from, from, 0});
    graph.changes.emplace_back();
  }
  return graph;
}

} // namespace

SteadyState steadyState(const Game& game, std::uint32_t capacity) {
  const CountGraph graph = explore(game, capacity);
  const std::vector<std::size_t> cycle = costliestCycle(graph.firstReachedBy.size(), graph.edges);

  std::vector<std::size_t> walk;
  for (std::size_t state = graph.edges[cycle[0]].from; state != 0;
       state = graph.edges[walk.back()].from)
    walk.push_back(graph.firstReachedBy[state]);
  std::ranges::reverse(walk);
  for (std::size_t lap = 0; lap < kLaps; ++lap) walk.insert(walk.end(), cycle.begin(), cycle.end());
  Plan plan;
  for (const std::size_t edge : walk)
    if (const auto change = graph.changes[edge]) plan.push_back({*change, kNoRange, 1});

  const Problem problem{{game.rules, Space::Churn, game.cost},
                        static_cast<std::uint32_t>(plan.size())};
  SearchResult real = realize(problem, plan);
  std::int64_t total = 0;
  for (const std::size_t edge : cycle) total += graph.edges[edge].cost;
  return {{total, std::ssize(cycle)},
          graph.firstReachedBy.size(),
          cycle.size(),
          std::move(real.operations),
          real.cost == plannedCost(problem, plan)};
}

} // namespace luaadv::model
