// Tells a new slowdown from an old one that has moved. When a patch changes the size of a part,
// other keys collide and other sizes are just full. Any search then finds a program that is far
// slower, though the base is as slow on a similar one.
#pragma once

#include "adversary/real/hunt/paired_runner.hpp"

namespace luaadv::real {

/// A program at the sizes from n/2 to 2n, and with other strides in place of its wide ones.
struct Neighbourhood {
  std::vector<ProgramAtSize> members;
  std::size_t otherSizes = 0;  ///< The first so many differ only in n.
  bool hasFixedStrides = true; ///< None of the program's own depends on n.
};

Neighbourhood neighbourhoodOf(const ProgramAtSize& sized);

/// The slowdown is new if the patch's worst there is three times the base's worst, or if the patch
/// is worse at most sizes and in its worst too. There is one run for each member.
bool isNewlySlow(const Neighbourhood& neighbourhood, std::span<const PairedRun> runs, Measure kind,
                 double tolerance);

} // namespace luaadv::real
