// The numbers that steer `hunt`. They decide what is found and how soon, never whether a finding
// is true: each is replayed from its text before it is reported.
#pragma once

#include "core/random.hpp"

#include <array>
#include <cstddef>

namespace luaadv {

/// Whole numbers to draw from or to clamp to, both ends included.
struct Interval {
  std::int64_t low = 0;
  std::int64_t high = 0;

  std::int64_t draw(Random& random) const { return random.between(low, high); }
};

// Spending the time

/// The search gets at least this share. Polishing and replaying need the rest of a short hunt.
inline constexpr double kSearchShare = 0.55;
/// Polishing takes no longer than this however long the hunt is, so the search gets all the rest.
inline constexpr double kPolishingSeconds = 10;
/// Of the time left, for judging one epoch's leads: a slow lead must not starve later epochs.
inline constexpr double kPromotionShare = 0.5;
/// After Ctrl-C the user is waiting.
inline constexpr double kHurriedPromotionShare = 0.05;
/// Of the time left at the end, for polishing. The rest is for the replay.
inline constexpr double kPolishingShare = 0.85;
/// A linear family climbs its whole ladder, so its replay needs more.
inline constexpr double kLinearPolishingShare = 0.8;
/// After Ctrl-C or the end of the time, what was found still has to be replayed.
inline constexpr double kGraceSeconds = 5;

// Breeding

/// Enough children to keep every core busy between two updates of the population.
inline constexpr std::size_t kGeneration = 512;
/// The shortest epoch: long enough to breed the common families from nothing.
inline constexpr std::uint64_t kGenerationsPerEpoch = 24;
/// The longest epoch is this many times the shortest, so that a long hunt still starts afresh.
inline constexpr std::uint64_t kMostEpochStretch = 16;
/// One epoch in this many looks at larger sizes. More would cost too many programs.
inline constexpr std::uint64_t kEpochsPerZoom = 5;
/// Those epochs multiply the sizes by each of these in turn, for effects too faint at the smallest.
inline constexpr std::array<std::int64_t, 2> kZooms = {2, 4};
/// Children without a parent keep new mechanisms coming once the niches are full.
inline constexpr double kOrphanChance = 0.25;
/// So many are judged even when the time is up, so that the shortest hunt has something to show.
inline constexpr std::size_t kChildrenAlwaysJudged = 9;
/// Longer programs share one niche: they are only stepping stones to short ones.
inline constexpr std::size_t kLongestNiche = 6;
/// A lead's cost per operation rises by this share at a doubling. Low enough for n log n.
inline constexpr double kFaintRise = 0.02;
/// Leads judged at once. A fixed number, so that the outcome does not depend on the cores.
inline constexpr std::size_t kLeadsPerWave = 6;
/// Suspects kept for each mechanism, in case the best fails its replay.
inline constexpr std::size_t kSuspectsKept = 3;
/// Findings of one growth are ranked at this rung, the last that every ladder with a growth has.
inline constexpr std::size_t kRankingRung = 3;

// Judging

/// A glance aims at this many operations: a few rehashes at each size, in microseconds.
inline constexpr std::int64_t kGlanceOperations = 96;
/// Below these sizes rounding hides growth, and above them a glance only takes longer.
inline constexpr Interval kGlanceSizes{8, 32};
/// A fraction in the rules acts only from its grain on, so a glance starts at twice that...
inline constexpr std::int64_t kGrainsPerGlance = 2;
/// ...but no higher than this, or a fine fraction would slow every glance.
inline constexpr std::int64_t kLargestGlanceForGrain = 128;
/// A ladder starts at this many grains, where the fraction no longer rounds badly.
inline constexpr std::int64_t kGrainsPerLadder = 8;
/// Ends the rare glance that is far worse than quadratic.
inline constexpr std::uint64_t kGlanceEffort = 4'000'000;
/// The third size takes most of a glance, so it is run only after a rise of this share.
inline constexpr double kRiseWorthAThirdSize = 0.01;
/// A finding holds from this size on. Smaller tables are ruled by rounding.
inline constexpr std::int64_t kSmallestFinding = 256;
/// Trials start a rung lower, which quarters the price of a quadratic one.
inline constexpr std::int64_t kSmallestTrial = kSmallestFinding / 2;
/// Four rungs settle a power, and the next two would cost sixteen times as much.
inline constexpr std::size_t kRungsForAPower = 4;
/// Telling n log n from n takes two more.
inline constexpr std::size_t kTrialRungs = 6;
/// Up to n = 65,536: sizes that the search has not seen.
inline constexpr std::size_t kFinalRungs = 9;
/// For a ladder that a fine fraction makes start higher. The verdict reads only the last seven.
inline constexpr std::size_t kFinalRungsFromAbove = 7;
/// For one run of a trial, times the square of the operations per n: about four quadratic rungs.
inline constexpr std::uint64_t kTrialEffort = 1'500'000;
/// That square, and the scale for a ladder that starts higher, are capped to bound a trial's time.
inline constexpr std::uint64_t kMostEffortForLength = 64;
inline constexpr std::int64_t kMostEffortForGrain = 16;
/// The final ladder starts a doubling higher, which a quadratic program pays fourfold.
inline constexpr std::uint64_t kFinalEffortFactor = 4;

// Polishing

/// When no single step helps, so many random second steps are tried. Most fail at a glance.
inline constexpr int kRandomNeighbours = 2500;
/// So many neighbours also have all of their own tried, for pairs of edits that chance misses.
inline constexpr int kExpandedNeighbours = 16;
/// Verdicts are dear, so this many failures in a row end the polishing.
inline constexpr int kMostFailedVerdicts = 40;
/// A power rises by far more than this share at a glance, so a candidate below it has lost it.
inline constexpr double kClearRise = 0.15;
/// Any program is linear at least, so a linear one has to keep this share of its cost.
inline constexpr double kLinearCostKept = 0.8;
/// At a glance's small sizes a linear program may show only this share of its cost.
inline constexpr double kGlanceShortfall = 0.8;
/// For the one run that screens a candidate before its verdict. It only ends a runaway.
inline constexpr std::uint64_t kScreeningEffort = 50'000'000;
/// Tuning may add this much clutter, which is one small constant, for this much more cost.
inline constexpr std::int64_t kTuningClutter = 4;
inline constexpr double kTuningGain = 1.2;
/// A change that adds no clutter needs only a gain that is not rounding.
inline constexpr double kFreeTuningGain = 1.01;

// The programs

/// A finding has to be read at a glance, and each line more multiplies the programs to search.
inline constexpr std::size_t kMostLoops = 4;
inline constexpr std::size_t kLongestBody = 4;
/// Enough to outgrow a part three times over.
inline constexpr std::int64_t kMostTurnsPerN = 8;
/// The constant in a loop's length only has to reach just short of a full part, or just past it.
inline constexpr Interval kExtraTurns{-4, 8};
/// Keys this far out join no array part, so farther ones add nothing.
inline constexpr std::int64_t kFarthestOffsetPerN = 64;
/// A constant offset takes at most one part in this many of the integers that all versions hold
/// exactly. The rest is for the strides.
inline constexpr std::int64_t kOffsetShareOfPortable = 16;
/// String keys stay within these, since Lua 5.1 writes large numbers with an exponent.
inline constexpr std::int64_t kWidestStringStride = 8;
inline constexpr std::int64_t kFarthestStringOffset = 64;
/// Keys are compared at this n, at which no small constant outweighs a multiple of n.
inline constexpr std::int64_t kOrderingSize = 1024;

// Mutation. Most draws give the plain choice, since plain programs are what is reported.

/// Each change is followed by another with this chance: two a child on average.
inline constexpr double kAnotherChangeChance = 0.5;
/// A loop's length is mostly nudged, since a near miss of a full part is the usual state.
inline constexpr double kFreshTurnsChance = 0.3;
/// A nudge of n moves keys to another range, which matters more often than a nudge of 1.
inline constexpr double kNudgeByNChance = 0.6;
/// A loop of a few turns sets single keys, which can pin a part's size.
inline constexpr double kShortLoopChance = 0.15;
inline constexpr Interval kShortLoopTurns{1, 4};
/// n turns fill a part exactly, which is what most mechanisms start from.
inline constexpr double kExactlyNTurnsChance = 0.6;
inline constexpr double kWholeTurnsChance = 0.85;
/// Off by one is what leaves one node free, or needs one more.
inline constexpr Interval kOffByOne{-1, 1};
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
/// A loop that starts with a delete often has nothing to delete. Later, deletes balance inserts.
inline constexpr double kFirstDeletesChance = 0.3;
inline constexpr double kLaterDeletesChance = 0.5;
/// Otherwise an assignment is copied, since a delete does nothing unless it meets an insert's keys.
inline constexpr double kFreshAssignmentChance = 0.45;
/// From another loop, to undo what it built, as often as from this one, to undo this turn.
inline constexpr double kCopyFromAnyLoopChance = 0.5;
/// A copy may go on where its source stopped, or else lag a few keys behind it as a queue does.
inline constexpr double kContinueKeysChance = 0.3;
inline constexpr double kLagKeysChance = 0.4;
inline constexpr Interval kLags{-3, 3};
/// Churn takes two assignments in a loop, and seldom more.
inline constexpr double kSecondAssignmentChance = 0.55;
inline constexpr double kFurtherAssignmentChance = 0.15;
/// At the end, a new loop works on all that the others have built.
inline constexpr double kAppendLoopChance = 0.5;
/// Assignments that work only together would seldom be added one by one.
inline constexpr double kRepeatBodyChance = 0.3;
/// Even odds, so that bodies drift neither longer nor shorter.
inline constexpr double kDropAssignmentChance = 0.5;

// Clutter: what each thing costs a reader. A line outweighs any constant in it.

inline constexpr std::int64_t kLoopClutter = 20;
inline constexpr std::int64_t kAssignmentClutter = 30;
/// A loop with its keys as bounds: one more than a loop and an assignment, so that from 1 is best.
inline constexpr std::int64_t kRunOfKeysClutter = kLoopClutter + kAssignmentClutter + 1;
/// For the `, -1` of a loop that counts down.
inline constexpr std::int64_t kCountDownClutter = 4;
/// For each n in a sum, and for having a constant at all. Each of its bits adds one.
inline constexpr std::int64_t kClutterPerN = 2;
inline constexpr std::int64_t kConstantClutter = 2;
/// A loop's length counts double, since it also makes every run longer.
inline constexpr std::int64_t kTurnsClutterFactor = 2;
/// A multiplication is the hardest thing to follow in a key.
inline constexpr std::int64_t kStrideClutter = 4;
inline constexpr std::int64_t kStrideClutterFactor = 3;
/// By KeyStyle. Strings come last, since their costs on real Lua are only typical.
inline constexpr std::array<std::int64_t, 3> kStyleClutter = {0, 6, 12};

} // namespace luaadv
