// What makes a line slow. Time only says how much a line matters: each verdict also rests on a
// count or a size, or on a margin that no busy machine makes up.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>

namespace luaadv::real::profiling {

// The run.

/// Fewer than a handful of ticks say nothing.
inline constexpr double kShortestRunSeconds = 0.012;
/// With more of the run unseen, nothing is cleared.
inline constexpr double kMostUnwatchedShare = 0.3;

// How much a site has to matter.

/// Costs that grow faster than the program are slow from this share, together. Mending less would
/// hardly be noticed.
inline constexpr double kSlowShare = 0.2;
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
/// A constant or logarithmic factor is slow only once it is much of the run, and long enough to
/// notice.
inline constexpr double kSlowSecondsOfFactor = 0.1;
inline constexpr double kSlowShareOfFactor = 0.5;
/// Tables that are filled and kept make parts of twice the heap at most.
inline constexpr double kHeapsOfRegrowth = 4;
/// No version's slot is smaller.
inline constexpr double kLeastBytesPerPlace = 8;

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
/// Moving or searching so many elements takes ten times as long as the call.
inline constexpr double kSlowListLength = 100;
/// No version takes longer to move one.
inline constexpr double kMostNanosecondsPerElement = 40;
/// LuaJIT's compiled loops run at least so much faster than they do while they are traced.
inline constexpr double kGainOfCompiling = 8;
/// An index spares a loop little if more of its elements match.
inline constexpr double kRareMatch = 0.1;
/// A list whose length was seen to differ by this factor is being added to or taken from.
inline constexpr double kChangedLength = 1.25;
/// It is taken for one list if it was seen to be the same this many times as often as it was
/// another.
inline constexpr std::uint32_t kSightingsOfAList = 4;
/// Cache misses and a busy machine do not make one line or caller so much slower than another.
inline constexpr double kDearerFactor = 4;
/// No processor follows an `__index` faster.
inline constexpr double kLeastNanosecondsPerAncestor = 1;
/// From here the chain is most of a line's time.
inline constexpr std::uint32_t kSlowAncestry = 8;
/// Fewer calls are not taken for a pattern.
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
/// A table that grows steadily last doubles in the second half of the run. This leaves a margin.
inline constexpr double kLateGrowth = 0.3;
/// Less is lost in any heap, and less than the second is not worth failing a build for.
inline constexpr std::uint64_t kLeastGrowingBytes = 1'000'000;
inline constexpr std::uint64_t kLeastLeakedBytes = 10'000'000;
/// Windows cut calls short, so even with no hit the two counts differ a little.
inline constexpr double kMissesOfUselessCache = 0.95;
inline constexpr double kLookupsOfACache = 100;

// Pauses.

/// At 60 frames a second.
inline constexpr double kFrameSeconds = 1.0 / 60;
inline constexpr std::size_t kPausesListed = 10;

} // namespace luaadv::real::profiling
