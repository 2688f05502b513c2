// The numbers that steer `verify --lua`. Work is counted in table operations.
#pragma once

#include "adversary/layers.hpp"
#include "properties/trials/trial.hpp"

namespace luaadv::real::verifying {

// The search.

/// The first trials are small, so that the first failure is small already.
inline constexpr std::uint64_t kSmallTrials = 100;
inline constexpr TrialSize kSmallTrial{.commands = 8, .longestLoop = 8};
/// Each later trial takes one of these: most bugs show with a few keys.
inline constexpr std::array kTrialSizes = {TrialSize{12, 4},  TrialSize{40, 4},  TrialSize{12, 10},
                                           TrialSize{40, 10}, TrialSize{80, 10}, TrialSize{12, 40},
                                           TrialSize{40, 40}, TrialSize{16, 400}};
/// Rare trials get past the sizes that fit a byte, and two.
struct RareSize {
  std::uint64_t every;
  TrialSize size;
};
inline constexpr std::array kRareSizes = {RareSize{2003, {3, 1 << 18}}, RareSize{101, {6, 5000}}};

/// One trial in so many aims at a pair. The default run then gives each pair several.
inline constexpr std::uint64_t kPairEvery = 3;
/// The same for an extent. All have had their turn within 3,000 trials.
inline constexpr std::uint64_t kExtentEvery = 24;
/// The widest tables take most of the time of a pass over the extents, so most passes have odd
/// widths in their place.
inline constexpr std::uint64_t kPassesForTheWidest = 8;

/// A trial whose keys hash anew is run again, which costs far less than making one.
inline constexpr std::uint64_t kWorkOfATrial = 6000;
inline constexpr std::uint64_t kMostRoundsOfATrial = 8;
/// Some run often enough for a tracing compiler to take them.
inline constexpr std::uint64_t kHotTrialEvery = 16;
/// So do all of so few steps that end by appending: there a compiler has a `#` of its own.
inline constexpr std::size_t kStepsOfAHotAppend = 5;
inline constexpr std::uint64_t kHotRounds = 130;
inline constexpr std::uint64_t kWorkOfAHotTrial = 60'000;

/// A process with more trials has a larger heap, and each collection in it is slower.
inline constexpr std::uint64_t kTrialsPerProcess = 12;
/// But an interpreter that takes this long to start gets more, up to the second number.
inline constexpr double kSlowStartSeconds = 0.024;
inline constexpr std::uint64_t kMostTrialsPerProcess = 100;

/// Under a counted budget. So many batches keep the cores busy while one has a very large table.
inline constexpr std::size_t kBatchesInFlight = 24;
/// What such a budget is charged for a process, and for each operation in it.
inline constexpr double kTypicalStartSeconds = 0.005;
inline constexpr double kTypicalSecondsPerWork = 6e-8;
inline constexpr double kSanitizerSlowdown = 4;

/// A jump in LuaJIT spans 32,767 instructions, and each takes at least two bytes of text.
inline constexpr std::size_t kMostBytesOfATrial = 40'000;
/// A read of a table with holes is a line for each range of equal values.
inline constexpr int kMostRangesRead = 16;
/// What a collection, and one step of it, count for.
inline constexpr std::uint64_t kWorkOfACollection = 500;
inline constexpr std::uint64_t kWorkOfACollectorStep = 20;
/// It takes a few system calls.
inline constexpr std::uint64_t kWorkOfAnExternalString = 100;

/// Several times what it takes to reach every feature and situation.
inline constexpr std::uint64_t kMostTrialsToReach = 10'000;

/// A build with more has faults that no trial can keep apart.
inline constexpr std::size_t kMostFaults = 10;

/// How often anything is tried that a bug may spoil by chance: starting, compiling, failing again,
/// or giving a short file.
inline constexpr int kTries = 4;
/// A build with a bug may hang there, and the search can do without rules.
inline constexpr double kIdentifyingSeconds = 0.5;

// Hangs.

/// Nothing is called a hang sooner, whatever --timeout says.
inline constexpr double kLeastHangSeconds = 1;
/// Nor before it has run so many times as long as it should.
inline constexpr double kHangFactor = 8;
/// While shrinking, a script gets this and the time for its work.
inline constexpr double kPatienceSeconds = 0.04;
/// An operation takes no more than this share of the time that starting takes.
inline constexpr double kStartsPerOperation = 3e-4;
/// One run of a script can take so many times as long as another.
inline constexpr double kSlowerRunFactor = 1.5;
/// A smaller size explains a time-out if it takes this share of the limit. A quadratic cost cannot
/// jump over that in one doubling.
inline constexpr double kTellingShare = 1.0 / 16;
/// No trial needs half of this, so below it the limit is to blame and above it the build.
inline constexpr std::uint64_t kAmpleBytes = std::uint64_t{1} << 30;

// Counterexamples.

/// A failure is looked for by itself in so many rounds, or as many as the work allows.
struct Repetition {
  std::uint64_t rounds;
  std::uint64_t work;
};
/// Most bugs fail again soon in another trial, so the long search waits until none has.
inline constexpr std::array kBriefReproduction = {Repetition{1, 0},
                                                  Repetition{kHotRounds, 200'000}};
inline constexpr std::array kLongReproduction = {Repetition{1000, 2'000'000},
                                                 Repetition{4000, 30'000'000}};
/// Steps that fail only in one layout of the heap shrink badly, so they must fail so often in a
/// row.
inline constexpr int kRunsToStart = 8;
inline constexpr int kRunsToShrink = 3;
/// A large trial gets only as many of those runs as fit this.
inline constexpr std::uint64_t kWorkOfRepeatedRuns = 4'000'000;
/// Rounds and work while shrinking. With repetition, three keys that collide now and then can stand
/// for twenty that always do.
inline constexpr std::uint64_t kRoundsWhileShrinking = 64;
inline constexpr std::uint64_t kWorkWhileShrinking = 60'000;
/// The file has far more, and still takes under a second on a sound build.
inline constexpr std::uint64_t kRoundsOfAFile = 10'000;
inline constexpr std::uint64_t kWorkOfAFile = 6'000'000;
/// A file that fails 98 times in 100 gets through so many runs once in 400 tries.
inline constexpr std::uint64_t kRunsOfAFile = 300;
/// For each step of the careful shrinking that follows if it does not.
inline constexpr std::uint64_t kCarefulRuns = 100;
/// Fewer for a hang, since each run waits for its time-out.
inline constexpr std::uint64_t kCarefulRunsOfAHang = 10;
/// Of a file that has passed once, the rate need only be rough.
inline constexpr std::uint64_t kFailuresForARate = 20;
/// A file is run once as it is and once after litter, however late it is.
inline constexpr std::uint64_t kLeastRunsOfAFile = 2;
/// A file has so many times the rounds that were seen to be enough.
inline constexpr std::uint64_t kMarginOfRounds = 10;
/// Unless a sound build would then need more than a few seconds for it.
inline constexpr std::uint64_t kMostWorkOfAFile = 120'000'000;
inline constexpr double kCountingSeconds = 2;
/// For making one file. So long may also follow the search, which keeps the usual run within 15 s.
inline constexpr double kReducingSeconds = 4;
/// The share of that which is given, however late it is.
inline constexpr double kLeastShareToReduce = 0.2;
/// Or as long as so many starts take.
inline constexpr double kStartsToReduce = 200;
/// A file this short can be read at a glance, so the search for a better one ends.
inline constexpr int kLinesOfAShortFile = 15;
/// The search goes on for so many failures after a file that does not always fail.
inline constexpr int kMostSuspects = 30;
/// A bug that fails often gives tens of failures to choose from in this time.
inline constexpr double kGatheringSeconds = 1;
/// Of the time for a file. It is seldom one before the trial that failed that fails by itself.
inline constexpr double kShareForEarlierTrials = 0.1;
/// The search ends so long after its first failure, whatever --time says.
inline constexpr double kSecondsForABetterFile = 10;

} // namespace luaadv::real::verifying
