// How far a ladder of CPU times goes. Its effort is in seconds. Time cannot see a quadratic term
// that takes under a quarter of the largest run.
#pragma once

#include "adversary/analysis/ladder.hpp"

namespace luaadv::real {

/// For a program of which nothing is known. To be called linear it has to run for a second, or at a
/// thousand times the usual size. One that keeps getting steeper may take ten times as long.
inline constexpr LadderPlan kThoroughTiming{.first = 256,
                                            .smallest = 4,
                                            .largest = 1 << 24,
                                            .reach = 1 << 20,
                                            .ampleEffort = 1,
                                            .leastEffort =
                                                0.02, // A shorter run is easily disturbed.
                                            .mostEffort = 10};

/// For the corpus and for what a hunt has bred, whose loops do nothing but work on the table.
/// Before it raises an alarm, it may take as long as the thorough one.
inline constexpr LadderPlan kQuickTiming{.first = 256,
                                         .smallest = 4,
                                         .largest = 1 << 20,
                                         .reach = 1 << 14,
                                         .ampleEffort = 0.01,
                                         .leastEffort = 0.02,
                                         .mostEffort = 1,
                                         .overtime = 10};

/// For the corpus where its instructions are counted too, so that time need not settle a growth. It
/// goes further only for a power that is in doubt, or if it falls behind a baseline.
inline constexpr LadderPlan kTimingBesideCounts{.first = 512,
                                                .smallest = 4,
                                                .largest = 1 << 15,
                                                .reach = 1 << 13,
                                                .ampleEffort = 0.005,
                                                .leastEffort = 0.01,
                                                .mostEffort = 0.05,
                                                .overtime = 16};

} // namespace luaadv::real
