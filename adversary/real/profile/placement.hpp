// Puts each tally of a recording on the line whose time it is.
#pragma once

#include "adversary/real/profile/source_files.hpp"

namespace luaadv::real {

inline double inSeconds(auto nanoseconds) { return 1e-9 * static_cast<double>(nanoseconds); }

/// A tally, merged with those that turned out to be on the same line. Its `seen` is `Whole` if that
/// line is known.
struct PlacedTally : probe::Tally {
  std::vector<probe::TallyId> ids;
  std::vector<probe::PathCost> paths;
  std::vector<probe::Look> allLooks;

  double seconds() const { return inSeconds(estimatedTime); }
  double amountEach() const {
    return static_cast<double>(amount) / static_cast<double>(std::max<std::uint64_t>(amounts, 1));
  }
};

/// The tallies that have a line, in the order of their lines.
std::vector<PlacedTally> placeTallies(const probe::Recording& recording, const SourceFiles& files);

} // namespace luaadv::real
