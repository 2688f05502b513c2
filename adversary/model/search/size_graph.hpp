#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

/// The sizes after each rehash of a sequence of inserts.
using SizePath = std::vector<Sizes>;

/// Maps each pair of sizes that inserts can reach to those that the next rehash may pick. It may
/// have edges that cannot happen. Z3 checks that it lacks none.
using SizeGraph = std::map<Sizes, std::vector<Sizes>>;
SizeGraph sizeGraph(const Problem& problem);

/// Upper bounds on the cost of the rest of a path, given its last sizes.
struct PathBounds {
  /// Z3 has shown that no sequence has one of these in it.
  std::vector<SizePath> refuted;
  /// The most that further rehashes can cost after these sizes. Of the keys that match the end of a
  /// path, the longest applies.
  std::map<SizePath, std::uint64_t> mostAfter;
};

} // namespace luaadv::model
