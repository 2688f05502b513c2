// What got slower or larger, or faster or smaller, and where in the C.
#pragma once

#include "adversary/real/compare/paired_counts.hpp"
#include "adversary/real/review/places.hpp"

namespace luaadv::real {

struct PlacedChange : CostChange {
  NamedCase subject;
  std::vector<CostPlace> places;
  bool withoutLibrary = false; ///< The C library's instructions were estimated.
  /// The cases that changed less, for the same cause.
  std::vector<std::pair<std::string, Ratio>> alike;
};

/// Adds to a change the places in the C source that `located` has for this case, at the nearest
/// size.
PlacedChange placed(const CostChange& change, const PairedCounts& located, std::size_t subject,
                    const Patch& patch);

/// Whether they have the same first place, or half of the change lies in the leader's places.
bool haveOneCause(const PlacedChange& change, const PlacedChange& leader);
/// Whether one of `known` is worse past the tolerance, and has the same cause.
bool isAmongTheWorse(const PlacedChange& change, std::span<const PlacedChange> known);

/// One entry for each cause, under the case that changed most. The worst comes first.
std::vector<PlacedChange> groupedByCause(std::vector<PlacedChange> changes);

} // namespace luaadv::real
