#include "properties/graph/chains.hpp"

#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <boost/graph/topological_sort.hpp>

#include <unordered_set>

namespace luaadv {
namespace {

using LinkGraph = boost::compressed_sparse_row_graph<boost::bidirectionalS>;

struct ChainPosition {
  std::size_t head = 0;
  std::size_t depth = 0;
};

std::string atNode(std::size_t node, const char* fault) {
  return "node " + std::to_string(node) + " " + fault;
}

std::optional<std::string> keyFault(const HashPart& hash,
                                    const std::vector<ChainPosition>& positions, Merging merging) {
  const auto nodes = hash.nodes();
  std::unordered_set<Value, ValueHash> seen;
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    if (nodes[at].isFree() || (nodes[at].isTombstone() && merging == Merging::Possible)) continue;
    if (!seen.insert(nodes[at].key()).second) return atNode(at, "holds a key a second time");
    const std::uint32_t home = hash.home(nodes[at].key());
    if (positions[home].head != positions[at].head || positions[home].depth > positions[at].depth)
      return atNode(at, "is not reachable from its key's home");
    if (hash.home(nodes[home].key()) != home)
      return atNode(home, "is a displaced key's home, but its own key is not at home");
    if (merging == Merging::Impossible && positions[at].head != home)
      return atNode(at, "shares a chain with another home, though no link was reused");
  }
  return std::nullopt;
}

} // namespace

std::optional<std::string> chainFault(const HashPart& hash, Merging merging) {
  const auto nodes = hash.nodes();
  if (nodes.empty()) return std::nullopt;
  std::vector<std::pair<std::size_t, std::size_t>> links;
  for (std::size_t at = 0; at < nodes.size(); ++at) {
    const std::uint32_t next = nodes[at].next;
    if (next == kNoNode) continue;
    if (next >= nodes.size()) return atNode(at, "links out of the hash part");
    if (nodes[at].isFree() || nodes[next].isFree())
      return atNode(at, "links from or to a free node");
    links.emplace_back(at, next);
  }
  const LinkGraph graph(boost::edges_are_unsorted_multi_pass, links.begin(), links.end(),
                        nodes.size());

  std::vector<std::size_t> tailsFirst;
  std::vector<boost::default_color_type> colors(nodes.size());
  try {
    boost::topological_sort(graph, std::back_inserter(tailsFirst), boost::color_map(colors.data()));
  } catch (const boost::not_a_dag&) {
    return "the links form a cycle";
  }
  std::vector<ChainPosition> positions(nodes.size());
  for (const std::size_t at : std::vector(tailsFirst.rbegin(), tailsFirst.rend())) {
    if (in_degree(at, graph) > 1) return atNode(at, "has two predecessors");
    if (in_degree(at, graph) == 0) positions[at] = {at, 0};
    if (nodes[at].next != kNoNode)
      positions[nodes[at].next] = {positions[at].head, positions[at].depth + 1};
  }
  return keyFault(hash, positions, merging);
}

} // namespace luaadv
