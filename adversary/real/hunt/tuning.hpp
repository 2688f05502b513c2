// The numbers that steer the hunt on an interpreter. They decide what is found and how soon, never
// whether a finding is true: each has to hold on the ladder that `check` climbs.
#pragma once

#include "adversary/programs/shrink.hpp"
#include "adversary/programs/tuning.hpp"

namespace luaadv::real {

// Spending the time

/// Breeding ends this long before the time is up, or this share of it if that is less, so that the
/// last leads still get their ladders.
inline constexpr double kLastLeadsSeconds = 3;
inline constexpr double kLastLeadsShare = 0.3;
/// A batch should take this long: asking then costs nothing, and Ctrl-C is still prompt...
inline constexpr double kBatchSeconds = 0.04;
/// ...but many times as long as starting the interpreter, in case each batch needs a process.
inline constexpr double kStartsPerBatch = 8;
inline constexpr Interval kBatchSizes{8, 512};
/// Under a counted budget. More would keep more cores busy, but learn later from each.
inline constexpr std::size_t kTasksInFlight = 8;
/// A request is stopped after this many batches' time, and never sooner than these seconds.
inline constexpr double kBatchesOfPatience = 4;
inline constexpr double kLeastPatienceSeconds = 0.4;
/// A closer look is at one program that is thought to be slow, and waits this many times as long.
inline constexpr double kPatienceWithLeads = 3;
/// On its ladder, a program that the baseline runs in a moment has hung after this long.
inline constexpr double kHangSeconds = 1.5;
/// A cause gets this many batches' time for its first finding. After that its leads are doubtful,
/// as are those that could only be plainer, and all of those together get this share of a core.
inline constexpr double kFreeBatchesPerCause = 12;
inline constexpr double kShareForDoubtfulLeads = 0.1;
/// Leads kept for each cause, in case the plainest fails.
inline constexpr std::size_t kLeadsKept = 4;
/// A program is screened again and again. One failure to hold can be chance, and two are not.
inline constexpr int kTriesPerProgram = 2;

// Screening

/// The small run makes about so many statements: a few microseconds, which a clock can just time.
inline constexpr std::int64_t kSmallRunStatements = 128;
/// Below these sizes a table has too few nodes to be nearly full, and above them it only takes
/// longer.
inline constexpr Interval kSmallRunSizes{16, 64};
/// The driver's first step from the small size.
inline constexpr std::int64_t kFirstStep = 8;
/// A screening goes on while the time keeps rising, up to this many times the small size.
inline constexpr std::int64_t kFarthestScreening = 128;
/// At that first step a square rises eightfold at most, and a cache or page faults about twofold.
inline constexpr double kSuspectRise = 3;
/// A lead has to rise this much, by this many times the small size, before it gets a ladder...
inline constexpr double kConvincingRise = 10;
inline constexpr std::int64_t kFarthestLook = 2048;
/// ...and less than this on the baseline, though that is run as far as any screening.
inline constexpr double kBaselineRise = 8;
/// Some programs are run four times as far whatever they show, for squares too faint to show
/// sooner, and of those the same share farther again.
inline constexpr double kFartherChance = 0.12;
inline constexpr std::int64_t kFarther = 4;
/// So many run at a size between two powers of two. The fractions are those of common loads and
/// rates of growth.
inline constexpr double kSizeFactorChance = 0.2;
inline constexpr std::array<std::int64_t, 6> kSizeFactorDenominators = {2, 3, 4, 5, 5, 8};

// Breeding

/// Fresh programs find most. The others are changes of slow ones, whose neighbours are often slow
/// in another way.
inline constexpr double kFreshProgramChance = 0.7;
/// So many fresh ones work on a list of n elements. That is the commonest table, and few statements
/// can be slow on an empty one.
inline constexpr double kStartFromListChance = 0.25;
/// A trait's cost starts as the average, with the weight of so many programs.
inline constexpr double kTraitPriorPrograms = 8;
/// Even the dearest trait is let through this often, so that nothing is ruled out for good.
inline constexpr double kLeastAdmission = 0.005;
/// Programs remembered as tried, before starting afresh. They take about 40 bytes each.
inline constexpr std::size_t kMostRemembered = 2'000'000;
/// Draws for one child, after which a small space is taken to be exhausted and repeats are let by.
inline constexpr int kMostDraws = 200;

// Observing

/// Turns to observe. The first is enough to tell leads apart. The second also sees a table that is
/// rebuilt once in a hundred turns.
inline constexpr std::int64_t kQuicklyObservedTurns = 128;
inline constexpr std::int64_t kCloselyObservedTurns = 512;
/// To tell leads apart, observing may take this share of what the screening took.
inline constexpr double kQuickObservingShare = 0.5;
/// Doubling a table from nothing rebuilds it 10 times at most in those turns.
inline constexpr std::uint64_t kFrequentRebuilds = 12;
/// This many will do if they leave a large part at its size, and the statement's time lies in no
/// more than so many turns for each.
inline constexpr std::uint64_t kSeldomRebuilds = 2;
inline constexpr double kHeavyTurnsPerRebuild = 2;
/// Ordinary keys that stand in for odd ones lie this many n apart, more than any loop has turns.
inline constexpr std::int64_t kStandInSpacing = 16;
/// They keep an offset of up to this, since a delete may have to meet an earlier turn's insert.
inline constexpr std::int64_t kLongestLag = 128;
/// A block is a part of about n entries, not of a few, if it has this many bytes for each n.
inline constexpr double kLargeBlockBytesPerN = 2;
/// The part of a statement that only reads is to blame if it takes this share of the whole.
/// Inserting a key that collides looks it up once, and pays about as much again in rehashes.
inline constexpr double kGuiltyShare = 0.2;
/// A shift is to blame only if the list is this long. A dozen moves cost what one rehash does.
inline constexpr std::int64_t kShortestShift = 12;

// Shrinking

/// Less than on the model, where a candidate takes a thousandth of the time.
inline constexpr ShrinkEffort kMeasuredShrinking{100, 1};
/// Candidates screened in one request. The first that holds is taken, so more would be wasted.
inline constexpr std::size_t kCandidatesPerRequest = 8;
/// For one finding: at most these seconds, and this share of the time left.
inline constexpr double kMostShrinkingSeconds = 0.6;
inline constexpr double kMostShrinkingShare = 0.3;
/// Each step on a program that hangs has to wait for it twice.
inline constexpr double kMostHangShrinkingSeconds = 4;

} // namespace luaadv::real
