#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

inline constexpr Nanoseconds kMicrosecond = 1000;
inline constexpr Nanoseconds kMillisecond = 1000 * kMicrosecond;

// Tracing.

/// Kernels round it up to their own tick, of 1 to 10 ms.
inline constexpr Nanoseconds kTickInterval = kMillisecond;
/// On a busy machine a thread now and then misses one or two of the kernel's ticks in a row.
inline constexpr Nanoseconds kLatestTick = 10 * kMillisecond;
/// What tracing may add to a run. With the looks and the allocator it stays under a tenth.
inline constexpr double kTracingShare = 0.03;
/// A long operation is rare or it is the fault, so the lines around it are worth more.
inline constexpr double kTracingShareOfLong = 0.1;
/// A window lasts until its *credit* of time is spent. At most this much is saved up, since more
/// would only trace the same loop for longer.
inline constexpr Nanoseconds kMostCredit = 2 * kMillisecond;
/// Enough events for a turn of most loops, so that a tick's time is shared among its lines.
inline constexpr Nanoseconds kLeastCredit = 30 * kMicrosecond;
/// Few ordinary lines take so long: those that format numbers, or miss the cache again and again.
inline constexpr Nanoseconds kLongOperation = 2 * kMicrosecond;
/// Even those take about 8 µs at most, in a large heap on a busy virtual machine.
inline constexpr Nanoseconds kVeryLongOperation = 20 * kMicrosecond;
/// Well above what it takes to get from a signal to a hook.
inline constexpr Nanoseconds kLongWait = 25 * kMicrosecond;
/// A hook that seems to cost more was disturbed while it was measured.
inline constexpr Nanoseconds kDearestEvent = 300;
/// What the cheapest line is taken to cost, where the hook's cost hides it.
inline constexpr Nanoseconds kCheapestLine = 2;
/// How far the estimate of a hook's cost may be off. A line that takes longer is slow by itself.
inline constexpr Nanoseconds kDearestResidue = 20;
/// A shorter operation is lost in any frame of a game.
inline constexpr Nanoseconds kShortestPause = kMillisecond;
/// Frames further out are left off a path, since Lua takes longer to find each than the last.
inline constexpr int kDeepestStack = 64;
/// A shorter list is shifted, searched or joined in the time of a few calls.
inline constexpr std::uint32_t kLongList = 64;
/// How far an element may have moved between two sorts of the same list.
inline constexpr std::size_t kFarthestElementSought = 256;
/// A longer gap between two readings of the wall clock may be a wait for a core or for input.
inline constexpr Nanoseconds kLongestUncheckedGap = 8 * kMicrosecond;

// Rehashes and the collector.

/// Up to here a part is an object's fields or a short list.
inline constexpr std::uint32_t kSmallPart = 64;
/// From here a rehash takes about ten microseconds, so each one can be timed for a few percent.
inline constexpr std::uint32_t kTimedNodes = 1024;
inline constexpr std::uint32_t kTimedSlots = 8192;
/// A rehash frees two blocks. Only a sweep frees so many in one operation.
inline constexpr std::uint32_t kFreesOfSweep = 16;
/// Filling a larger block can itself be the pause, at up to so long for each byte.
inline constexpr std::uint64_t kLargestQuickBlock = 4096;
inline constexpr Nanoseconds kDearestByte = 8;

// Looks.

/// A line is first looked at when it has this much time, and this share of the run so far.
inline constexpr Nanoseconds kFirstLook = kMillisecond / 2;
inline constexpr double kLeastShareToLook = 0.02;
/// Again when its time has grown by this factor, and by this many times what the last look took.
inline constexpr double kLookAgainFactor = 1.4;
inline constexpr double kTimeEarningALook = 40;
/// How far a look goes from a line's variables: `self.index.byName` is within it.
inline constexpr int kFramesLookedAt = 3;
inline constexpr int kDeepestLook = 3;
inline constexpr std::uint32_t kMostTablesLookedAt = 192;
/// Of those, for the arguments of C functions and the states of loops.
inline constexpr std::uint32_t kRoomForHiddenTables = 16;
/// A library seldom hands a table further down.
inline constexpr int kFramesAskedForAName = 6;
/// All the fields of an object or a module are followed, but only the first few of a container.
inline constexpr std::uint32_t kMostFields = 256;
inline constexpr std::uint32_t kEntriesOfContainer = 4;
/// A smaller table has no chain and no gap that could matter.
inline constexpr std::uint32_t kSmallestExamined = 32;
/// Chains are walked from this many nodes, and no further than this until the longest is known.
inline constexpr std::uint32_t kChainStarts = 128;
inline constexpr std::uint32_t kLongestFirstWalk = 256;
/// Well-spread keys make chains of up to about ten nodes, and twice that after deletes.
inline constexpr std::uint32_t kLongChain = 32;
/// On the way to keys that collide. Each step of a traversal is then a long search.
inline constexpr std::uint32_t kMostKeysSkipped = 128;
/// No version's hash skips a byte of a shorter string.
inline constexpr std::size_t kShortestSkippedString = 32;
/// A `next` that takes this long is worth a look. It is just short of what the tool calls slow.
inline constexpr Nanoseconds kSuspectStep = 200;
/// An object, its class and two bases are ordinary. A chain of `__index` may also be a circle.
inline constexpr std::uint32_t kLongAncestry = 4;
inline constexpr std::uint32_t kMostAncestors = 2000;

// Memory that is kept.

inline constexpr std::uint64_t kLeastKeptBytes = std::uint64_t{1} << 20;
/// Nearly empty is less than one key for this many places.
inline constexpr std::uint32_t kPlacesPerKeptKey = 64;
/// The tables are searched for from deeper frames than a line's, since any may hold them.
inline constexpr int kFramesSearched = 32;

// Tables that grow.

/// A table is followed once a part has this many places. With large values, that can be a leak.
inline constexpr std::uint32_t kFollowedPart = 256;
/// Where that is too small to be timed anyway, each size gets a window this often.
inline constexpr Nanoseconds kFollowingInterval = 2 * kMillisecond;
inline constexpr std::uint32_t kFirstFollowed = 16;
/// So many entries are walked to find what they share, and as many to weigh them.
inline constexpr std::uint32_t kEntriesSampled = 48;
inline constexpr int kDeepestWalk = 6;
inline constexpr std::size_t kMostObjectsWalked = 2048;
/// Counting their keys at the end may take this share of the run.
inline constexpr double kFinalCensusShare = 0.1;

// Side jobs: naming lists, following tables and checking them after collections.

/// Each may take this long, and this share of the run.
inline constexpr Nanoseconds kFreeChoreTime = 10 * kMillisecond;
inline constexpr double kChoreShare = 0.01;

// LuaJIT's compiler.

/// Compiled code is interpreted for a window whenever a hot line's time has grown by this factor.
inline constexpr double kInterpretAgainFactor = 8;
/// Each time all traces are lost, so the run has to have got this much longer since the last.
inline constexpr double kCompiledPeriod = 0.2;
/// So that the window reaches the rarer lines of a loop too.
inline constexpr Nanoseconds kInterpretedCredit = kMillisecond;

} // namespace luaadv::probe
