#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace luaadv::properties {

/// One operation, as an edge between two states of a table.
struct CostEdge {
  std::size_t from = 0;
  std::size_t to = 0;
  std::int64_t cost = 0;
};

/// The indices, in order, of the edges of a cycle with the greatest mean cost. Every state must
/// have an edge out. Howard's algorithm works in floating point, so its answer is then certified
/// in integers; throws std::runtime_error if that fails.
std::vector<std::size_t> costliestCycle(std::size_t states, const std::vector<CostEdge>& edges);

} // namespace luaadv::properties
