// Tells a new slowness from an old one that has moved. When a patch changes the size of a part, the
// keys that collide and the sizes that are just full change with it. Any search then finds a
// program that is far slower, though the base has its twin.
#pragma once

#include "adversary/real/review/steering.hpp"

namespace luaadv::real {

/// The same program at the sizes around its own, and with other strides in place of its wide ones.
struct Neighbourhood {
  std::vector<ProgramAtSize> members;
  std::size_t otherSizes = 0; ///< The first so many differ only in n.
};

Neighbourhood neighbourhoodOf(const ProgramAtSize& sized);

/// New if its worst is far worse than the base's worst, or if it is worse at most sizes and in its
/// worst too. There is one run for each member.
bool isNewlySlow(const Neighbourhood& neighbourhood, std::span<const PairedRun> runs, Measure kind,
                 double tolerance);

} // namespace luaadv::real
