// Names the cause of one tally's time, from what the probe saw. tuning.hpp has the numbers.
// - `full-hash`: repeated rehashes to the same size, which leave under a sixteenth of the nodes
//   free.
// - `array-read`: repeated rehashes beside an array part 16 times as large, each long enough to
//   read it.
// - `array-resize`, `hash-resize`: parts shrink repeatedly, and the line makes many slots and nodes
//   a turn.
// - `collisions`: a table in reach has a long chain, and the line's time fits it. Or the line is
//   slow, and strings that it made have the same hash in that version.
// - `index-chain`: the line looks up a field that is neither in an object nor in its nearest three
//   ancestors. From four ancestors it is advice, and from eight it can be slow.
// - `shift`: repeated calls move 100 elements or more on average.
// - `next-scan`: calls are slow, and so is `next` when the probe tries it on a table there.
// - `collector`: repeated forced collections, or far more time for each byte allocated than is
//   usual.
// - `unknown` is slow if, outside any library function, most turns of a line take 20 µs beyond what
//   filling its memory explains. Or they take 2 µs, and it rehashes far too often, or allocates
//   over 2 KiB a turn and in all four times what the heap ever holds.
#pragma once

#include "adversary/real/profile/line_finding.hpp"

namespace luaadv::real {

/// `turnsOfLine` is about how often its line ran.
Explanation explainTally(const PlacedTally& tally, const RunContext& context, double turnsOfLine);

} // namespace luaadv::real
