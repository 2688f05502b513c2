// The numbers that steer the search for cycles. They decide what is found and how soon, never
// whether it is true: a cycle is proved, and its program replayed, without them.
#pragma once

#include "adversary/layers.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace luaadv::model {

// What a cycle may be

/// Enough for a part to grow and to shrink, and one to spare. With each more, Z3 takes several
/// times as long to rule out a cycle.
inline constexpr std::size_t kMostRehashesInTurn = 3;
/// Enough to fill and empty what the largest headroom makes of two keys, twice.
inline constexpr std::int64_t kMostOperationsInTurn = 64;
/// A larger hash part of constant size cannot be filled in such a turn.
inline constexpr std::uint64_t kLargestSmallHash = 32;
/// So an array part can double or quadruple.
inline constexpr std::size_t kArraySizes = 3;
/// The bands are the lower ranges, one for each of those sizes, this one, and the other keys.
inline constexpr std::size_t kFarBand = kArraySizes + 1;
/// From about the keys of the smallest array part to more than those of the largest.
inline constexpr int kLargeHashSizes = 5;

// Finding and proving

/// The size that Z3 searches at. The finest fraction of it is still larger than a small hash part.
inline constexpr std::int64_t kSearchedSize = std::int64_t{1} << 20;
/// A proof starts at the first of these at which the turn's constants are small enough.
inline constexpr std::array<std::int64_t, 3> kSizesToProveFrom = {256, 4096, 65536};
/// What Z3 is charged for a cycle that is harder to read, in keys for each n: for a division, and
/// for a gap.
inline constexpr std::int64_t kPriceOfFraction = 8;
inline constexpr std::int64_t kPriceOfGap = 3;
/// Limits for optional questions, in Z3's own steps: about a fifth of a second, and a thirtieth.
inline constexpr unsigned kEffortForAShortCycle = 8'000'000;
inline constexpr unsigned kEffortForAWish = 1'500'000;
/// After so many cycles of one cause that real keys do not follow, Z3 is asked for no more.
inline constexpr int kMostCyclesOfCause = 5;

// Real keys

/// Choices of keys for one cycle. The homes of a few keys have to suit, and each does by chance.
inline constexpr std::uint64_t kKeyChoices = 2000;
/// The first so many use unshifted keys, since mostly any keys will do.
inline constexpr std::uint64_t kPlainKeyChoices = 16;
/// Up to this much, and as many times n, is added to a key to give it another home.
inline constexpr std::int64_t kMostKeyShift = 15;
/// The table is up to this many doublings larger than the number of turns, which leaves keys room
/// to move on in.
inline constexpr std::int64_t kMostExtraDoublings = 2;

// Turns in a table of a given size

/// Such a turn may be long, so two rehashes can do much, and a third is too slow to rule out.
inline constexpr std::size_t kMostRehashesInLongTurn = 2;
/// The largest array part is tried at so many sizes, from the most that N keys can justify down. A
/// smaller one saves next to nothing on the way in.
inline constexpr std::size_t kWindows = 8;
/// In Z3's steps: a few seconds. A question that takes longer seldom has a solution.
inline constexpr unsigned kEffortForALongTurn = 80'000'000;
/// In a larger hash part, few keys have a given tombstone for their home.
inline constexpr std::int64_t kLargestHashForReuse = 8;
/// The number of keys that build the table is rounded to one of so many steps up to N.
inline constexpr std::int64_t kWayInSteps = 16;
/// Z3 is asked to beat its best by the first factor until it cannot, then by the next.
inline constexpr std::array kDemandedGains = {2.0, 1.2, 1.03, 1.002};

} // namespace luaadv::model
