#pragma once

#include "adversary/probe/recording.hpp"

namespace luaadv::probe {

inline constexpr Nanoseconds kMicrosecond = 1000;
inline constexpr Nanoseconds kMillisecond = 1000 * kMicrosecond;

// Tracing.

/// Kernels round it up to their own tick, of 1 to 10 ms.
inline constexpr Nanoseconds kTickInterval = kMillisecond;
/// What tracing may add to a run. With the looks and the allocator it stays under a tenth.
inline constexpr double kTracingShare = 0.03;
/// A long operation is rare or it is the fault, so the lines around it are worth more.
inline constexpr double kTracingShareOfLong = 0.1;
/// Saved for a later window; more would only trace the same loop for longer.
inline constexpr Nanoseconds kMostCredit = 2 * kMillisecond;
/// Enough events for a turn of most loops, so that a tick's time is shared among its lines.
inline constexpr Nanoseconds kLeastCredit = 30 * kMicrosecond;
/// No ordinary line takes so long, even with a few cache misses.
inline constexpr Nanoseconds kLongOperation = 2 * kMicrosecond;
/// Well above what it takes to get from a signal to a hook.
inline constexpr Nanoseconds kLongWait = 25 * kMicrosecond;
/// A hook that seems to cost more was disturbed while it was measured.
inline constexpr Nanoseconds kDearestEvent = 300;
/// What the cheapest line is taken to cost, where the hook's cost hides it.
inline constexpr Nanoseconds kCheapestLine = 2;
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
/// Filling a larger block can itself be the pause.
inline constexpr std::uint64_t kLargestQuickBlock = 4096;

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

// Memory that is kept.

inline constexpr std::uint64_t kLeastKeptBytes = std::uint64_t{1} << 20;
/// Nearly empty is less than one key for this many places.
inline constexpr std::uint32_t kPlacesPerKeptKey = 64;
/// The tables are searched for from deeper frames than a line's, since any may hold them.
inline constexpr int kFramesSearched = 32;
/// The checks after collections may take this long, and this share of the run.
inline constexpr Nanoseconds kFreeCheckingTime = 10 * kMillisecond;
inline constexpr double kCheckingShare = 0.02;

// LuaJIT's compiler.

/// It is turned off for a window whenever the run has got this much longer. Each time it loses its
/// traces, so a phase that is a smaller part of the run so far is let go unseen.
inline constexpr double kCompiledPeriod = 0.12;
/// Early on it has this long, or as long as the run so far: compiling again takes milliseconds.
inline constexpr Nanoseconds kShortCompiledPeriod = 40 * kMillisecond;
/// It stays off while so much of a window goes to operations that may be slow tables.
inline constexpr double kSuspectShare = 0.25;
/// And for a few windows more, since a window can fall between two slow operations.
inline constexpr Nanoseconds kLongestSuspicion = 20 * kMillisecond;
/// More large rehashes than filling a few tables takes.
inline constexpr std::uint32_t kCompiledRehashesForWindow = 256;
/// Shorter shifts are what any short queue does.
inline constexpr std::uint64_t kSuspectShift = 64;
/// These two lie short of what the tool calls slow.
inline constexpr Nanoseconds kSuspectStep = 200;
inline constexpr std::uint32_t kNodesPerSuspectFreeNode = 12;

} // namespace luaadv::probe
