#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

/// The sizes after each rehash of a sequence of inserts.
using SizePath = std::vector<Sizes>;

/// For all sizes that inserts may reach from the empty table, those that the next rehash may pick.
/// It may have too many, and Z3 checks that it has not too few.
using SizeGraph = std::map<Sizes, std::vector<Sizes>>;
SizeGraph sizeGraph(const Problem& problem);

/// What the graph says of the paths that go on from some last sizes.
struct PathBounds {
  /// Z3 has shown that no sequence has one of these in it.
  std::vector<SizePath> refuted;
  /// The most that further rehashes can cost after these sizes. The longest that fits counts.
  std::map<SizePath, std::uint64_t> mostAfter;
};

} // namespace luaadv::model
