// What got slower or larger, or faster or smaller, and where in the C.
#pragma once

#include "adversary/real/review/instruments.hpp"
#include "adversary/real/review/places.hpp"
#include "adversary/real/review/tree_settings.hpp"

namespace luaadv::real {

/// If only one side is a power of n, the ratio at least doubles over so many doublings.
inline constexpr int kDoublingsOfAPower = 3;

struct PlacedChange : CostChange {
  NamedCase subject;
  std::vector<CostPlace> places;
  Question question;           ///< That it fails, if it is for the worse.
  bool isOrdinary = true;      ///< The case is like what people write, and not made to be slow.
  bool withoutLibrary = false; ///< The C library's instructions were estimated.
  /// The base cannot run the case. The ratio is then that of its cost for each n, from the smallest
  /// size to `n`.
  bool isAlone = false;
  Both<std::map<std::int64_t, std::uint64_t>> curve; ///< The amount at each size.
  std::optional<Both<double>> seconds;
  /// The entry of the tree's settings that is about it. It may be past that entry's limit.
  std::optional<Trade> trade;
  bool isAccepted = false;
  /// The cases that changed for the same cause, and rank lower.
  std::vector<std::pair<std::string, Ratio>> alike;

  /// Whether one side is a power of n, and plainly steeper than the other.
  bool changesGrowth() const;
  /// The function that it is put down to. Empty if none is known.
  std::string cause() const;
};

/// Adds the places in the C source to a change of one case of `measured`. Memory is put on the
/// lines that allocate it. For the rest, `located` has the instructions of each line.
PlacedChange placed(const CostChange& change, const PairedCounts& measured,
                    const PairedCounts& located, std::size_t subject,
                    const Instruments& instruments);

/// By the effect, then by a change of growth, then ordinary programs first, and then by the ratio.
bool outranks(const PlacedChange& change, const PlacedChange& other);

/// Whether they have the same first place, or half of the change lies in the leader's places.
bool haveOneCause(const PlacedChange& change, const PlacedChange& leader);
/// Whether one of `known` is past the tolerance with the same cause, and this adds nothing to it.
bool isNoNews(const PlacedChange& change, std::span<const PlacedChange> known, double tolerance);

/// One entry for each cause, under the case that ranks highest. The worst comes first, and the best
/// last.
std::vector<PlacedChange> groupedByCause(std::vector<PlacedChange> changes);

} // namespace luaadv::real
