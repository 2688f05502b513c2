#include "properties/graph/cycle_ratio.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/bellman_ford_shortest_paths.hpp>
#include <boost/graph/howard_cycle_ratio.hpp>

#include <stdexcept>

namespace luaadv::properties {
namespace {

struct Weights {
  std::size_t index = 0;
  double cost = 0;
  double operations = 1;
  std::int64_t slack = 0;
};
using StateGraph =
    boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Weights>;

/// Boost's default tolerance of 0.005 would confuse cycles that are close.
struct FineTolerance : boost::mcr_float<> {
  static double epsilon() { return -1e-7; }
};

/// No cycle has a mean above total/length iff the weights total - length*cost have no negative
/// cycle.
bool noCycleAbove(StateGraph& graph, std::int64_t total, std::int64_t length) {
  for (const auto edge : boost::make_iterator_range(boost::edges(graph)))
    graph[edge].slack = total - length * static_cast<std::int64_t>(graph[edge].cost);
  std::vector<std::int64_t> distances(num_vertices(graph), 0);
  return boost::bellman_ford_shortest_paths(
      graph, distances.size(), get(&Weights::slack, graph), boost::dummy_property_map(),
      distances.data(), std::plus<>(), std::less<>(), boost::default_bellman_visitor());
}

} // namespace

std::vector<std::size_t> costliestCycle(std::size_t states, const std::vector<CostEdge>& edges) {
  StateGraph graph(states);
  for (std::size_t index = 0; index < edges.size(); ++index)
    add_edge(edges[index].from, edges[index].to,
             Weights{index, static_cast<double>(edges[index].cost)}, graph);
  // Boost takes a ratio that equals the sum of all costs for no cycle, so add a cost off any cycle.
  add_edge(add_vertex(graph), 0, Weights{edges.size(), 1}, graph);
  std::vector<StateGraph::edge_descriptor> critical;
  boost::maximum_cycle_ratio(graph, get(boost::vertex_index, graph), get(&Weights::cost, graph),
                             get(&Weights::operations, graph), &critical, FineTolerance());
  std::vector<std::size_t> cycle;
  std::int64_t total = 0;
  for (const auto edge : critical) {
    cycle.push_back(graph[edge].index);
    total += edges[cycle.back()].cost;
  }
  if (cycle.empty() || !noCycleAbove(graph, total, static_cast<std::int64_t>(cycle.size())))
    throw std::runtime_error("the critical cycle could not be certified");
  return cycle;
}

} // namespace luaadv::properties
