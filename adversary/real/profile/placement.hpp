// Puts each tally of a recording on the line whose time it is.
#pragma once

#include "adversary/real/profile/source_files.hpp"

namespace luaadv::real {

inline double inSeconds(auto nanoseconds) { return 1e-9 * static_cast<double>(nanoseconds); }

/// A tally, with those that turned out to be part of it. Its `seen` is `Whole` if its line is
/// known.
struct PlacedTally : probe::Tally {
  std::vector<probe::TallyId> ids;
  std::vector<probe::PathCost> paths;
  std::vector<probe::Look> allLooks;

  double seconds() const { return inSeconds(estimatedTime); }
  double amountEach() const {
    return static_cast<double>(amount) / static_cast<double>(std::max<std::uint64_t>(amounts, 1));
  }
};

/// Only those that have a line, in its order.
std::vector<PlacedTally> placeTallies(const probe::Recording& recording, const SourceFiles& files);

} // namespace luaadv::real
