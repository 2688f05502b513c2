// The numbers that shape the programs that both hunts breed.
#pragma once

#include "adversary/layers.hpp"
#include "core/random.hpp"

#include <array>
#include <cstddef>

namespace luaadv::programs {

/// Whole numbers to draw from or to clamp to, both ends included.
struct Interval {
  std::int64_t low = 0;
  std::int64_t high = 0;

  std::int64_t draw(Random& random) const { return random.between(low, high); }
};

// The programs

/// A finding has to be read at a glance, and each line more multiplies the programs to search.
inline constexpr std::size_t kMostLoops = 4;
inline constexpr std::size_t kLongestBody = 4;
/// A longer body, which only Z3 writes, is folded into lines that fit 80 columns.
inline constexpr std::size_t kStatementsInFoldedLine = 2;
/// Enough to outgrow a part three times over.
inline constexpr std::int64_t kMostTurnsPerN = 8;
/// The constant in a loop's length only has to reach just short of a full part, or just past it.
inline constexpr Interval kExtraTurns{-4, 8};
/// A build with unknown rules may count a part as full some way short of its size. So loops may
/// also stop this many turns short.
inline constexpr std::array<std::int64_t, 5> kShortfalls = {3, 6, 12, 24, 48};
/// Keys this far out join no array part, so farther ones add nothing.
inline constexpr std::int64_t kFarthestOffsetPerN = 64;
/// A constant offset takes at most one part in this many of the integers that all versions hold
/// exactly. The rest is for the strides.
inline constexpr std::int64_t kOffsetShareOfPortable = 16;
/// String keys stay within these, since Lua 5.1 writes large numbers with an exponent.
inline constexpr std::int64_t kWidestStringStride = 8;
inline constexpr std::int64_t kFarthestStringOffset = 64;
/// A breeder keeps the best parent of each length up to this. Longer ones only lead to short ones.
inline constexpr std::size_t kLongestNiche = 6;
/// Keys are compared at this n, at which no small constant outweighs a multiple of n.
inline constexpr std::int64_t kOrderingSize = 1024;

// Mutation. Most draws give the plain choice, since plain programs are what is reported.

/// For every choice in which neither way is known to be better.
inline constexpr double kEvenOdds = 0.5;
/// A loop's length is mostly nudged, since a near miss of a full part is the usual state.
inline constexpr double kFreshTurnsChance = 0.3;
/// A nudge of n moves keys to another range, which matters more often than a nudge of 1.
inline constexpr double kNudgeByNChance = 0.6;
/// A loop of a few turns sets single keys, which can pin a part's size.
inline constexpr double kShortLoopChance = 0.15;
inline constexpr Interval kShortLoopTurns{1, 4};
/// n turns fill a part exactly, which is what most causes start from.
inline constexpr double kExactlyNTurnsChance = 0.6;
inline constexpr double kWholeTurnsChance = 0.85;
/// Off by one is what leaves one node free, or needs one more.
inline constexpr Interval kOffByOne{-1, 1};
inline constexpr double kShortfallChance = 0.08;
/// Consecutive keys, up or down, are what fills an array part.
inline constexpr double kUnitStrideChance = 0.85;
/// Others give one fixed key, or an array part that is a half or a third full.
inline constexpr Interval kOtherStrides{-2, 3};
/// Only collisions depend on which far keys are used, so only `probes` gets wide strides.
inline constexpr double kWideStrideChance = 0.4;
/// Homes depend on the table's size, so most wide strides do too. The rest are powers of two.
inline constexpr double kStrideInNChance = 0.7;
inline constexpr Interval kStridesPerN{1, 4};
/// Those powers are drawn up to 2^32 and shifted: down for a stride, so that n times it stays
/// exact, and up for an offset, to reach the high word of a double.
inline constexpr Interval kPowerBits{1, 32};
inline constexpr int kStrideShift = 8;
inline constexpr int kOffsetShift = 16;
inline constexpr double kHugeOffsetChance = 0.1;
/// So many strides and offsets are a number from a patch.
inline constexpr double kHintChance = 0.1;
/// Keys from 1 are the ones that make an array part.
inline constexpr double kNoOffsetChance = 0.35;
/// In multiples of n: near keys are negative or may join the array part, and far ones never do.
inline constexpr double kNearOffsetChance = 0.8;
inline constexpr Interval kNearOffsets{-2, 4};
inline constexpr Interval kFarOffsets{-2, 24};
inline constexpr double kWholeOffsetChance = 0.8;
inline constexpr Interval kOffsetSlips{-2, 2};
/// Only integers can move between the two parts.
inline constexpr double kIntegerKeyChance = 0.8;
/// On an interpreter there are more kinds of key to try, and collisions are one cause among many.
inline constexpr double kMeasuredIntegerKeyChance = 0.65;
inline constexpr double kMeasuredWideStrideChance = 0.12;
/// Of its statements, so many are not assignments. Those mostly need a table that assignments
/// built.
inline constexpr double kOtherVerbChance = 0.2;
/// And so many keys are small and the same at each turn, which can sit on the edge of a part.
inline constexpr double kFixedKeyChance = 0.1;
inline constexpr Interval kFixedKeys{0, 5};
/// A loop that starts with a delete often has nothing to delete.
inline constexpr double kFirstDeletesChance = 0.3;
/// Otherwise an assignment is copied, since a delete does nothing unless it meets an insert's keys.
inline constexpr double kFreshActionChance = 0.45;
/// A copy may go on where its source stopped, or else lag a few keys behind it as a queue does.
inline constexpr double kContinueKeysChance = 0.3;
inline constexpr double kLagKeysChance = 0.4;
inline constexpr Interval kLags{-3, 3};
/// Churn takes two assignments in a loop, and seldom more.
inline constexpr double kSecondActionChance = 0.55;
inline constexpr double kFurtherActionChance = 0.15;
/// Assignments that work only together would seldom be added one by one.
inline constexpr double kRepeatBodyChance = 0.3;

// Clutter: what each thing costs a reader. A line outweighs any constant in it.

inline constexpr std::int64_t kLoopClutter = 20;
inline constexpr std::int64_t kActionClutter = 30;
/// A loop with its keys as bounds: one more than a loop and an assignment, so that from 1 is best.
inline constexpr std::int64_t kRunOfKeysClutter = kLoopClutter + kActionClutter + 1;
/// For the `, -1` of a loop that counts down.
inline constexpr std::int64_t kCountDownClutter = 4;
/// For each n in a sum, and for having a constant at all. Each of its bits adds one.
inline constexpr std::int64_t kClutterPerN = 2;
inline constexpr std::int64_t kConstantClutter = 2;
/// A loop's length counts double, since it also makes every run longer.
inline constexpr std::int64_t kTurnsClutterFactor = 2;
/// A division in a loop's bound, and the two lines that repeat a loop for each level.
inline constexpr std::int64_t kDivisionClutter = 8;
inline constexpr std::int64_t kLevelClutter = 2 * kLoopClutter;
/// A multiplication is the hardest thing to follow in a key.
inline constexpr std::int64_t kStrideClutter = 4;
inline constexpr std::int64_t kStrideClutterFactor = 3;
/// A statement that the model cannot run counts more, so that an assignment is preferred.
inline constexpr std::int64_t kOtherVerbClutter = 3;
/// Presizing is the longest to read, and the least like what programs do.
inline constexpr std::int64_t kPresizeClutter = 30;

} // namespace luaadv::programs
