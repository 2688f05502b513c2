// How often trials make each choice. An even choice between two ways is not listed.
#pragma once

#include <array>

namespace luaadv::properties::drawing {

// Each trial takes one entry of each list.

/// The share of features that are on. Few give dense runs; many let them meet.
inline constexpr std::array kFeatureShares = {0.1, 0.25, 0.5, 0.8};
/// The same for commands.
inline constexpr std::array kCommandShares = {0.2, 0.4, 0.8};
/// Groups of keys beside 1, 2, 3.... With few, keys of one kind collide.
inline constexpr std::array kKeyGroups = {0, 1, 1, 1, 2, 2, 3, 6};
/// Sorts of values. With none they are integers, which need no barrier and so mend none.
inline constexpr std::array kValueSorts = {0, 0, 1, 1, 2, 4};
/// How often a command is followed by `#`, and by a check of the whole table.
inline constexpr std::array kLengthShares = {0.05, 0.3, 1.0};
inline constexpr std::array kAuditShares = {0.0, 0.03, 0.15};

/// For the usual choice, and for one that should not be rare. Their exact values change little.
inline constexpr double kOften = 0.7;
inline constexpr double kSometimes = 0.25;
inline constexpr double kRarely = 0.1;
/// How many tries to make for something that is either found quickly or not needed.
inline constexpr int kLooks = 8;
/// Steps with a table of their own do much the same each time.
inline constexpr double kChaseShare = 0.05;
/// Shares of the trials that have the feature. Each of these takes as long as ten others.
inline constexpr double kReleaseShare = 0.03;
inline constexpr double kCycleShare = 0.045;
inline constexpr double kTurnoverShare = 0.06;
inline constexpr double kCrowdShare = 0.06;
inline constexpr double kSortShare = 0.1;
/// Such a trial is small enough for a tracing compiler to take it whole.
inline constexpr double kGapShare = 0.04;
/// The trials before one mostly leave litter enough.
inline constexpr double kLitterShare = 0.03;
/// In half as many slots, a binary search can pass over a few keys at the end.
inline constexpr int kRoomyShape = 64;
/// Trials with longer loops are too few to leave a large array part to chance.
inline constexpr int kLongLoop = 1000;

/// A change of mode starts the collector afresh, which ends what the trial has built up.
inline constexpr double kModeChangeShare = 0.1;

/// A trial for an interpreter ends after so many times its longest loop.
inline constexpr unsigned kAssignmentsForEachTurn = 40;

/// The bits of a char, a short and an unsigned short, and as many as the time allows.
inline constexpr std::array kWidths = {8, 15, 16, 20};
/// It may take a quarter of the square of this in comparisons.
inline constexpr int kLongestAdversarialSort = 3000;
/// They cost next to nothing, and give each kind of element its turn with each comparator.
inline constexpr int kShortSortsInATrial = 4;
/// LuaJIT has room for 65,536 constants in a function, and takes one for each index past 32,767.
inline constexpr int kMostConstants = 90'000;
/// Of the ranges that a crossing fills for a call, and the spread of its values.
inline constexpr int kLongestCrossedList = 40;
/// They share the cost of a trial, and each makes a table of its own.
inline constexpr int kCrossingsInATrial = 5;
/// The hardest pair is hit about one time in four.
inline constexpr int kTriesAtAPair = 60;

inline constexpr int kMostCollidingKeys = 200;
/// Past the 50 that a constructor stores at once, and the 255 that one instruction can name.
inline constexpr int kMostItems = 330;
inline constexpr int kMostFields = 40;
/// With a step after each, they last for several cycles of a small heap.
inline constexpr int kMostWritesInACycle = 160;
/// They fit a line.
inline constexpr int kMostWitnessedItems = 6;
/// The hash part, the array part, and one that a changed build may add.
inline constexpr int kAllocationsInAResize = 3;
/// Few keys, so that each comes back while its node is still on a chain.
inline constexpr int kMostChurnedKeys = 40;
inline constexpr int kMostChurnTurns = 1500;
/// The writes to so many tables take longer than the collection that they share.
inline constexpr int kTurnoverTables = 50;
inline constexpr int kTurnoverTurns = 30;
/// Longer chains tangle sooner, but their keys take longer to find.
inline constexpr std::array kCrowdedNodes = {16, 32, 32};
/// They share the search for those keys, and each orders them in its own way.
inline constexpr int kCrowdedTables = 20;
/// Well past the 16 slots that LuaJIT keeps in one block with their table.
inline constexpr int kLargestReleasedStart = 48;
/// Leaves room for the number of a round below the modulus of a script's generator.
inline constexpr int kSeeds = 50000;
/// Steering tries its steps on a copy of the model first.
inline constexpr unsigned kLargestSteeredHash = 512;
/// An audit reads no more than the latest so many writes.
inline constexpr unsigned kAuditedWrites = 24;
/// With few entries, a whole cycle often passes in which the table has no dead one.
inline constexpr int kMostAgingEntries = 4;
inline constexpr int kAgingTurns = 40;
inline constexpr double kAgingShare = 0.08;
/// The lists that a new function is given. The longest is past a C function's room on the stack.
inline constexpr std::array kLengthsForANewCall = {0, 1, 2, 3, 4, 7, 16, 33, 300};
/// One of its first so many allocations fails.
inline constexpr int kAllocationsInANewCall = 8;

} // namespace luaadv::properties::drawing
