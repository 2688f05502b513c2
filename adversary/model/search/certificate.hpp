// Checks the proof of a worst case for inserts (z3_inserts.cpp). It rests on three claims: that the
// graph of sizes has every rehash, that the refuted subpaths cannot happen, and that no other path
// costs more. The graph and the bounds come from C++ that is not trusted, so Z3 looks for a
// counterexample to each claim.
#pragma once

#include "adversary/model/search/size_graph.hpp"

namespace luaadv::model {

// Both throw OutOfTime, and std::logic_error if Z3 finds a counterexample.

/// That the graph has every rehash. The query covers every range and size that the rules have, and
/// not only those that the graph takes to be reachable.
Query certifyGraph(const Problem& problem, const SizeGraph& graph, Solver& solver);

/// That the rehashes of a path without a refuted subpath cost at most `most`.
Query certifyLongestPath(const Problem& problem, const SizeGraph& graph, const PathBounds& bounds,
                         std::uint64_t most, Solver& solver);

} // namespace luaadv::model
