#pragma once

#include "core/hash_part.hpp"

namespace luaadv::properties {

/// The `next` links of a hash part, as a graph whose vertices are its nodes.
class LinkGraph {
public:
  /// Throws std::logic_error for a link that leads out of the hash part.
  explicit LinkGraph(const HashPart& hash);

  bool hasCycle() const { return hasCycle_; }
  std::size_t linksInto(std::size_t node) const { return nodes_[node].linksIn; }
  /// Whether the links from `from` lead to `to`, for a graph that is a set of plain lists.
  bool leads(std::size_t from, std::size_t to) const {
    return nodes_[from].head == nodes_[to].head && nodes_[from].depth <= nodes_[to].depth;
  }

private:
  struct PlaceInChain {
    std::size_t linksIn = 0;
    std::size_t head = 0;
    std::size_t depth = 0;
  };

  std::vector<PlaceInChain> nodes_;
  bool hasCycle_ = false;
};

} // namespace luaadv::properties
