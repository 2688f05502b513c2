// The numbers that steer the hunt on the model. They decide what is found and how soon, never
// whether a finding is true: each is replayed from its text before it is reported.
#pragma once

#include "adversary/programs/tuning.hpp"

#include <array>
#include <cstddef>

namespace luaadv::model {

// Spending the time

/// The search gets at least this share. Polishing and replaying need the rest of a short hunt.
inline constexpr double kSearchShare = 0.55;
/// Polishing takes no longer than this however long the hunt is, so the search gets all the rest.
inline constexpr double kPolishingSeconds = 10;
/// Of the time left, for judging one epoch's leads: a slow lead must not starve later epochs.
inline constexpr double kPromotionShare = 0.5;
/// Of the time left at the end, for polishing. The rest is for the replay.
inline constexpr double kPolishingShare = 0.85;

/// Z3 gets this share when it has a core of its own, or no rival. Its programs need no long search.
inline constexpr double kCyclesShare = 0.8;
/// On one core it goes first, with this share. It finds what there is long before it can say that
/// there is no more.
inline constexpr double kCyclesShareOfOneCore = 0.35;

// Breeding

/// Enough children to keep every core busy between two updates of the population.
inline constexpr std::size_t kGeneration = 512;
/// The shortest epoch: long enough to breed the common families from nothing.
inline constexpr std::uint64_t kGenerationsPerEpoch = 24;
/// The longest epoch is this many times the shortest, so that a long hunt still starts afresh.
inline constexpr std::uint64_t kLongestEpoch = 16;
/// One epoch in this many looks at larger sizes. More would cost too many programs.
inline constexpr std::uint64_t kEpochsPerZoom = 5;
/// Those epochs multiply the sizes by each of these in turn, for effects too faint at the smallest.
inline constexpr std::array<std::int64_t, 2> kZooms = {2, 4};
/// Loops over levels double the programs to search, so they get one epoch in this many...
inline constexpr std::uint64_t kEpochsPerLevels = 6;
/// ...or in this many, while nothing above linear is known.
inline constexpr std::uint64_t kEpochsPerLevelsAtFirst = 2;
/// Random children keep new causes coming once each cause and length has a parent.
inline constexpr double kOrphanChance = 0.25;
/// A lead's cost per operation rises by this share at a doubling. Low enough for n log n.
inline constexpr double kFaintRise = 0.02;
/// Leads judged at once. A fixed number, so that the outcome does not depend on the cores.
inline constexpr std::size_t kLeadsPerWave = 6;
/// Suspects kept for each cause, in case the best fails its replay.
inline constexpr std::size_t kSuspectsKept = 3;

// Judging

/// A fitness test aims at this many operations: a few rehashes at each size, in microseconds.
inline constexpr std::int64_t kFitnessOperations = 96;
/// Below these sizes rounding hides growth, and above them a fitness test only takes longer.
inline constexpr Interval kFitnessSizes{8, 32};
/// A fraction in the rules has an effect only from some size on, its *grain*. A fitness test starts
/// at twice that...
inline constexpr std::int64_t kGrainsPerFitnessRun = 2;
/// ...but no higher than this, or a fine fraction would slow every test.
inline constexpr std::int64_t kLargestFitnessRunForGrain = 128;
/// A ladder starts at this many grains, where the fraction no longer rounds badly.
inline constexpr std::int64_t kGrainsPerLadder = 8;
/// Ends the rare fitness test that is far worse than quadratic.
inline constexpr std::uint64_t kFitnessEffort = 4'000'000;
/// The third size takes most of a fitness test, so it is run only after a rise of this share.
inline constexpr double kRiseWorthAThirdSize = 0.01;
/// A finding holds from this size on. Smaller tables are ruled by rounding.
inline constexpr std::int64_t kSmallestFinding = 256;
/// The ladder that judges a lead starts at half that, which makes a quadratic one four times as
/// cheap.
inline constexpr std::int64_t kSmallestTrial = kSmallestFinding / 2;
/// Four sizes settle a power. Telling n log n from n takes two more.
inline constexpr std::size_t kTrialRungs = 6;
/// Up to n = 65,536: sizes that the search has not seen.
inline constexpr std::size_t kFinalRungs = 9;
/// The most effort for one run of that ladder, to be multiplied by the square of the program's
/// operations for each n. It allows about four quadratic rungs.
inline constexpr std::uint64_t kTrialEffort = 1'500'000;
/// That square, and the scale for a ladder that starts higher, are capped to bound a trial's time.
inline constexpr std::uint64_t kMostEffortForLength = 64;
inline constexpr std::int64_t kMostEffortForGrain = 16;
/// The final ladder starts a doubling higher, which a quadratic program pays fourfold.
inline constexpr std::uint64_t kFinalEffortFactor = 4;

/// A program is run under a fine fraction and a coarse one, at a size where a power is far above
/// any constant.
inline constexpr std::int64_t kSizeForGrain = 1024;
/// At that size only a power costs this much an operation. If the coarse fraction changes so high a
/// cost by less than this share, it has changed only how the table is built.
inline constexpr double kCostOfASquare = 64;
inline constexpr double kUnmovedShare = 0.05;
/// A square doubles the cost per operation. The linear part of a small run hides some of that.
inline constexpr double kRiseOfASquare = 1.4;
/// A run of this length takes about a second. Only a fine fraction in the rules brings a ladder
/// near it.
inline constexpr std::int64_t kMostOperationsInRun = std::int64_t{1} << 22;

// Polishing

/// When no single step helps, so many random second steps are tried. Most fail at once.
inline constexpr int kRandomNeighbours = 2500;
/// So many neighbours also have all of their own tried, for pairs of edits that chance misses.
inline constexpr int kExpandedNeighbours = 16;
/// Judgements are dear, so this many failures in a row end the polishing.
inline constexpr int kMostFailedJudgements = 40;
/// A ladder that starts above this size takes a second, so only so many are climbed in all.
inline constexpr std::int64_t kLargestCheapTrial = 8192;
inline constexpr int kMostDearTrials = 4;
/// A power rises by far more than this share in a fitness test, so a candidate below it has lost
/// it.
inline constexpr double kClearRise = 0.15;
/// Any program is linear at least, so a linear one has to keep this share of its cost.
inline constexpr double kLinearCostKept = 0.8;
/// For the one run that screens a candidate before its judgement. It only ends a runaway.
inline constexpr std::uint64_t kScreeningEffort = 50'000'000;
/// Tuning may add this much clutter, which is one small constant, for this much more cost.
inline constexpr std::int64_t kTuningClutter = 4;
inline constexpr double kTuningGain = 1.2;
/// A change that adds no clutter needs only a gain that is not rounding.
inline constexpr double kFreeTuningGain = 1.01;

/// Strings get a short hunt of their own, in which the first generations decide. Its evaluations
/// are not counted.
inline constexpr double kStringsShare = 0.25;
inline constexpr std::uint64_t kStringsEvaluations = 512;

} // namespace luaadv::model
