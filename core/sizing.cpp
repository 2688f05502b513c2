#include "core/sizing.hpp"

#include "core/error.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv {
namespace {

std::uint32_t keysBelow(const Census& live, Range end) {
  return std::accumulate(live.begin(), live.begin() + end, 0U);
}

std::uint32_t bestArraySize(const Rules& rules, const Census& live) {
  std::uint32_t best = 0;
  std::uint32_t present = 0;
  for (Range range = 0; range < rangeCount(rules); ++range) {
    if (live[range] == 0) continue;
    present += live[range];
    if (present >= keysNeededFor(rules, range)) best = slotsThrough(rules, range);
  }
  return best;
}

} // namespace

std::uint32_t keysNeededFor(const Rules& rules, Range range) {
  const std::uint64_t share = std::uint64_t{lastKeyOf(rules, range)} * rules.arrayFill.numerator;
  const std::uint64_t tooFew = rules.fillTest == FillTest::Above ? share : share - 1;
  return static_cast<std::uint32_t>(tooFew / rules.arrayFill.denominator + 1);
}

std::uint64_t hashSizeFor(const Rules& rules, std::uint64_t hashKeys, std::uint32_t arraySlots,
                          RehashSigns signs) {
  const std::uint64_t asked = std::max(hashKeys + headroomAt(rules, signs).of(hashKeys),
                                       floorAt(rules, signs).of(arraySlots));
  if (asked == 1 && rules.minHash == MinHash::Two) return 2;
  return asked == 0 ? 0 : std::bit_ceil(asked);
}

Rehash planRehash(const Rules& rules, Sizes before, Census live, Range newKey, bool tombstones,
                  std::uint32_t debt) {
  ++live[newKey];
  const std::uint32_t candidates = keysBelow(live, kNoRange);
  const std::uint32_t total = candidates + live[kNoRange];
  const std::uint32_t inOldArray = keysBelow(live, rangesIn(rules, before.array));

  Rehash rehash{before, before};
  rehash.debt = debt - std::min(debt, total - inOldArray);
  const bool inDebt = (rules.debtPaid == DebtPaid::First ? rehash.debt : debt) > 0;
  rehash.arrayRead = !inDebt && (rules.recount == Recount::Always || candidates > inOldArray);
  if (rehash.arrayRead) {
    rehash.after.array = bestArraySize(rules, live);
    rehash.debt = debtOfRead(rules, before, rehash.after);
  }
  const std::uint32_t inNewArray = keysBelow(live, rangesIn(rules, rehash.after.array));
  rehash.hashKeys = total - inNewArray;
  rehash.movedKeys = total - 1 - std::min(inOldArray, inNewArray);

  const bool grew = rehash.after.array > before.array;
  RehashSigns signs{.wastedRead = rehash.arrayRead && !grew,
                    .outgrown = rehash.hashKeys > before.hash,
                    .growthPays = grew && rehash.hashKeys <= keysPaidBy(rules, rehash.after.array)};
  if (tombstones) signs.oldNodes = OldNodes::SomeTombstones;
  if (before.hash == 0) signs.oldNodes = OldNodes::None;
  const std::uint64_t nodes = hashSizeFor(rules, rehash.hashKeys, rehash.after.array, signs);
  if (nodes > 1U << 30) throw InputError("the hash part would pass Lua's limit of 2^30 nodes");
  rehash.after.hash = static_cast<std::uint32_t>(nodes);
  return rehash;
}

} // namespace luaadv
