#include "properties/graph/link_graph.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/topological_sort.hpp>

namespace luaadv::properties {

LinkGraph::LinkGraph(const HashPart& hash) : nodes_(hash.size()) {
  const auto nodes = hash.nodes();
  if (nodes.empty()) return;
  std::vector<std::pair<std::size_t, std::size_t>> links;
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    if (nodes[at].next == kNoNode) continue;
    if (nodes[at].next >= nodes.size()) throw std::logic_error("a link leaves the hash part");
    links.emplace_back(at, nodes[at].next);
    ++nodes_[nodes[at].next].linksIn;
  }
  const boost::compressed_sparse_row_graph<> graph(boost::edges_are_sorted, links.begin(),
                                                   links.end(), nodes.size());

  std::vector<std::size_t> tailsFirst;
  std::vector<boost::default_color_type> colors(nodes.size());
  try {
    boost::topological_sort(graph, std::back_inserter(tailsFirst), boost::color_map(colors.data()));
  } catch (const boost::not_a_dag&) {
    hasCycle_ = true;
    return;
  }
  for (const std::size_t at : std::vector(tailsFirst.rbegin(), tailsFirst.rend())) {
    if (nodes_[at].linksIn == 0) nodes_[at].head = at;
    if (nodes[at].next == kNoNode) continue;
    nodes_[nodes[at].next].head = nodes_[at].head;
    nodes_[nodes[at].next].depth = nodes_[at].depth + 1;
  }
}

} // namespace luaadv::properties
