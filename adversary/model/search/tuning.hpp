// The numbers that steer `search`. They decide what is found and how soon, never whether a cost
// or a bound is true.
#pragma once

#include "adversary/layers.hpp"

#include <array>
#include <cstddef>
#include <cstdint>

namespace luaadv::model {

// Choosing an engine

/// Past these lengths the formula, or the layers of states, would only fill the memory.
inline constexpr std::uint32_t kLongestZ3Churn = 24;
inline constexpr std::uint32_t kLongestExhaustive = 256;
/// Up to this length the proof comes in seconds, and a search for turns would only delay it.
inline constexpr std::uint32_t kLongestQuickZ3Churn = 9;
/// `auto` tries for a proof only up to these lengths, past which greedy makes more of the time.
inline constexpr std::uint32_t kAutoExhaustiveOps = 20;
inline constexpr std::uint32_t kAutoZ3Ops = 1U << 18;
/// It gives the proof this share of the time. If that fails, greedy needs little to do well.
inline constexpr double kProofShare = 0.8;
/// A beam up to this width makes only the main moves, and gives a good start in a moment. It may
/// take this share of the time before an exact engine.
inline constexpr std::size_t kOpeningBeam = 4;
inline constexpr double kOpeningShare = 0.3;

// Greedy search

/// Adding a position to a beam takes time in proportion to its width, so a wider one would not pay.
inline constexpr std::size_t kWidestBeam = 1024;
/// Of the time, for the beams. The rest is for the replay.
inline constexpr double kBeamShare = 0.85;
/// How often a beam passes over all its sizes. Inserts only make sizes grow, but deletes can lead
/// back to earlier ones.
inline constexpr unsigned kSweeps = 8;
/// In moves: enough for each part to grow and shrink once.
inline constexpr unsigned kLongestCycle = 4;
/// A cycle is also tried with up to this many turns fewer than fit, to leave room for an ending.
inline constexpr std::uint64_t kSpareTurns = 2;

// Collisions

/// Of the time, for scanning for keys that share a home. The play-outs need the rest.
inline constexpr double kScanShare = 0.3;
/// Of what is left of that, for each size: the next is half as large, and faster to scan.
inline constexpr double kScanShareOfOneSize = 0.5;
/// Steps between looks at the clock. A colliding insert is slow.
inline constexpr std::uint64_t kStepsPerClockLook = 256;

// The exact engines

/// About a gigabyte, over the two layers in memory.
inline constexpr std::size_t kMostStatesInLayer = 2'500'000;
/// Most refuted subpaths are this short. If none is, one query for the whole path may save the
/// longer ones.
inline constexpr std::size_t kUsualRefutation = 4;

/// Only a checked bound on inserts is given, and no one knows how long the check will take. So it
/// is made after each of these shares of the time that is left.
inline constexpr std::array kRefutingShares = {0.2, 0.6, 0.7};

// Random search

/// Operations between looks at the budget: some milliseconds, which pays for starting the threads.
inline constexpr std::uint64_t kOperationsPerRound = 200'000;
/// Even of the longest sequences, so that there is a choice.
inline constexpr std::uint64_t kFewestInRound = 2;
/// Each sequence deletes at a rate of its own, below this percentage so that its table grows.
inline constexpr std::uint64_t kMostDeletesPercent = 50;

} // namespace luaadv::model
