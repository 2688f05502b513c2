// What makes a line slow. Time only says how much a line matters: each verdict also rests on a
// count or a size, or on a margin that no busy machine makes up.
#pragma once

#include <cstdint>

namespace luaadv::profiling {

// The run.

/// Fewer than a handful of ticks say nothing.
inline constexpr double kShortestRunSeconds = 0.012;
/// With more of the run unseen, nothing is cleared.
inline constexpr double kMostUnwatchedShare = 0.3;

// How much a site has to matter.

/// A cost that grows faster than the program is slow from this share, or from this time.
inline constexpr double kSlowShare = 0.05;
inline constexpr double kSlowSeconds = 0.25;
/// Below this, a cost is too small to be told from an interrupt.
inline constexpr double kLeastSeconds = 0.002;
inline constexpr double kLeastListedShare = 0.02;
/// A linear cost is worth advice from this share, over all its lines.
inline constexpr double kAdviceShare = 0.15;
/// Time with no known cause is listed from this share and time.
inline constexpr double kUnknownShare = 0.1;
inline constexpr double kUnknownSeconds = 0.03;
/// A line that spends at least this part of its time growing a table is a fill, and is explained.
inline constexpr double kGrowthOfFill = 0.2;

// Rehashes.

/// Fewer are what filling and emptying a table takes.
inline constexpr std::uint64_t kRepeatedRehashes = 8;
/// Rebuilding a smaller hash part costs no more than a few calls.
inline constexpr std::uint32_t kSmallestSlowHash = 32;
/// A fill makes 2 to 4 slots and nodes for each turn. Turns are estimated, so this is twice the
/// model's limit.
inline constexpr double kSlowWorkPerTurn = 32;
/// Beyond this, rehashes are not taken for ordinary even where their table was not found.
inline constexpr double kExcessiveWorkPerTurn = 256;
/// Reading a smaller array part costs no more than a few calls.
inline constexpr std::uint32_t kSmallestSlowArray = 512;
/// No processor reads a slot faster, and a small rehash with the rest of its line takes no longer.
inline constexpr double kLeastNanosecondsPerSlot = 0.2;
inline constexpr double kSmallRehashNanoseconds = 1000;
/// An n log n cost is slow only once it is most of the run, and long enough to notice.
inline constexpr double kSlowSecondsOfLogarithm = 0.1;
inline constexpr double kSlowShareOfLogarithm = 0.5;

// Searches, scans and shifts.

/// Twice what deletes make of well-spread keys.
inline constexpr std::uint32_t kSlowChain = 48;
/// A search that is slowed by its chain takes at least the first, and a node at most the second.
inline constexpr double kSlowSearchNanoseconds = 60;
inline constexpr double kMostNanosecondsPerNode = 400;
/// On average over the chain, where only some of a line's searches follow it.
inline constexpr double kLeastNanosecondsPerStep = 0.08;
/// A library function has reasons of its own to take time, so it needs a far longer chain.
inline constexpr std::uint32_t kSlowChainInLibrary = 1024;
/// Ten times a `next` that finds a key at once.
inline constexpr double kSlowNextNanoseconds = 250;
/// Moving so many elements takes ten times as long as the call.
inline constexpr double kSlowShift = 100;
/// Fewer calls are not a habit.
inline constexpr std::uint64_t kRepeatedOperations = 32;
/// An operation that allocates more spends its time on copying.
inline constexpr double kMostBytesOfSearch = 2048;

// The collector, and memory.

/// Ordinary collection takes 0.5 to 3 ns for each byte that was ever allocated.
inline constexpr double kSlowCollectionNanosecondsPerByte = 10;
inline constexpr double kSlowCollectionShare = 0.25;
inline constexpr double kSlowCollectionSeconds = 0.02;
/// Seen empty once, a table may be between two uses.
inline constexpr std::uint32_t kTimesSeenKept = 2;
/// What is freed only after this share of the run was kept to the end.
inline constexpr double kEndOfRun = 0.8;

} // namespace luaadv::profiling
