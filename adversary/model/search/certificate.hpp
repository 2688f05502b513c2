// A bound on inserts rests on three claims: that the graph has every rehash, that the refuted
// subpaths cannot happen, and that no other path costs more. The graph and the bounds come from
// C++ that is not trusted: Z3 looks for a counterexample to each.
#pragma once

#include "adversary/model/search/size_graph.hpp"

namespace luaadv::model {

// Both throw OutOfTime, and std::logic_error if Z3 finds a counterexample.

/// It knows every range and size that the rules have, whatever the graph takes to be in reach.
Query certifyGraph(const Problem& problem, const SizeGraph& graph, Solver& solver);

/// That the rehashes of a path without a refuted subpath cost at most `most`.
Query certifyLongestPath(const Problem& problem, const SizeGraph& graph, const PathBounds& bounds,
                         std::uint64_t most, Solver& solver);

} // namespace luaadv::model
