// Myers's algorithm. A path goes right for a line removed, down for one added, and along a diagonal
// for one that stays. For each number of edits it keeps how far right each diagonal can be reached.

#include "adversary/real/review/diff.hpp"

#include <algorithm>

namespace luaadv {
namespace {

using Texts = std::span<const std::string_view>;

/// After some number d of edits, for the diagonals -d, -d + 2, ... d.
using Frontier = std::vector<std::size_t>;

bool cameByAdding(const Frontier& earlier, std::size_t at) {
  return at == 0 || (at < earlier.size() && earlier[at - 1] < earlier[at]);
}

std::vector<Hunk> hunksAlong(const std::vector<Frontier>& frontiers, std::size_t at) {
  std::vector<Hunk> hunks;
  for (std::size_t edits = frontiers.size() - 1; edits > 0; --edits) {
    const bool added = cameByAdding(frontiers[edits - 1], at);
    if (!added) --at;
    const std::size_t x = frontiers[edits - 1][at];
    const std::size_t y = x + (edits - 1) - 2 * at;
    const Hunk edit{{x, added ? x : x + 1}, {y, added ? y + 1 : y}};
    if (hunks.empty() || hunks.back().removed.begin != edit.removed.end ||
        hunks.back().added.begin != edit.added.end)
      hunks.push_back(edit);
    hunks.back().removed.begin = x;
    hunks.back().added.begin = y;
  }
  std::ranges::reverse(hunks);
  return hunks;
}

Hunk allButTheEnds(Texts before, Texts after) {
  const auto start =
      static_cast<std::size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
  Hunk hunk{{start, before.size()}, {start, after.size()}};
  while (hunk.removed.end > start && hunk.added.end > start &&
         before[hunk.removed.end - 1] == after[hunk.added.end - 1]) {
    --hunk.removed.end;
    --hunk.added.end;
  }
  return hunk;
}

} // namespace

std::vector<Hunk> hunksBetween(Texts before, Texts after) {
  std::vector<Frontier> frontiers;
  for (std::size_t edits = 0; edits <= kMostEdits; ++edits) {
    frontiers.emplace_back(edits + 1);
    for (std::size_t at = 0; at <= edits; ++at) {
      std::size_t x = 0;
      if (edits > 0) {
        const Frontier& earlier = frontiers[edits - 1];
        x = cameByAdding(earlier, at) ? earlier[at] : earlier[at - 1] + 1;
      }
      std::size_t y = x + edits - 2 * at;
      for (; x < before.size() && y < after.size() && before[x] == after[y]; ++x) ++y;
      frontiers[edits][at] = x;
      if (x == before.size() && y == after.size()) return hunksAlong(frontiers, at);
    }
  }
  return {allButTheEnds(before, after)};
}

} // namespace luaadv
