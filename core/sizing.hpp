// How a rehash chooses the sizes of the two parts. It needs only the number of keys in each range.
#pragma once

#include "core/rules.hpp"
#include "core/value.hpp"

#include <array>

namespace luaadv {

/// The keys that may go into an array part fall into ranges, one for each size it can have:
/// {1}, {2}, {3, 4}, {5..8} and so on, or {0, 1, 2}, {3, 4}, ... where it holds index 0.
using Range = unsigned;
/// Stands for all the keys that no array part can hold.
inline constexpr Range kNoRange = 32;

/// The number of live keys in each range, and under kNoRange of all others.
using Census = std::array<std::uint32_t, kNoRange + 1>;

inline std::uint32_t firstIndex(const Rules& rules) {
  return static_cast<std::uint32_t>(rules.arrayBase);
}
inline Range rangeCount(const Rules& rules) { return rules.arrayBits + firstIndex(rules); }
inline std::uint32_t lastKeyOf(const Rules& rules, Range range) {
  return 1U << (range + 1 - firstIndex(rules));
}
inline std::uint32_t firstKeyOf(const Rules& rules, Range range) {
  return range == 0 ? firstIndex(rules) : lastKeyOf(rules, range - 1) + 1;
}
inline std::uint32_t keysIn(const Rules& rules, Range range) {
  return lastKeyOf(rules, range) - firstKeyOf(rules, range) + 1;
}
/// The slots of the array part that ends with `range`.
inline std::uint32_t slotsThrough(const Rules& rules, Range range) {
  return lastKeyOf(rules, range) + 1 - firstIndex(rules);
}

inline Range rangeOf(const Rules& rules, Value normalKey) {
  const std::uint64_t index = normalKey.bits;
  if (normalKey.kind != Kind::Integer || index < firstIndex(rules) ||
      index > std::uint64_t{1} << rules.arrayBits)
    return kNoRange;
  if (index <= lastKeyOf(rules, 0)) return 0;
  return static_cast<Range>(std::bit_width(index - 1)) + firstIndex(rules) - 1;
}

/// How many ranges an array part of `slots` covers.
inline Range rangesIn(const Rules& rules, std::uint32_t slots) {
  return slots == 0 ? 0 : static_cast<Range>(std::bit_width(slots)) + firstIndex(rules) - 1;
}

/// The fewest keys that justify an array part ending with `range`.
std::uint32_t keysNeededFor(const Rules& rules, Range range);

enum class OldNodes : std::uint8_t { AllLive, SomeTombstones, None };

/// What a rehash found, as far as the size of the new hash part depends on it.
struct RehashSigns {
  OldNodes oldNodes = OldNodes::AllLive;
  bool wastedRead = false; ///< The array part was read and did not grow.
  bool outgrown = false;   ///< The keys are more than the old hash part had nodes.
  bool growthPays = false; ///< The array part grew, to enough slots for so many keys.
};

/// Under `headroom-when=unpaid`: how many hash keys may go without headroom when the array part
/// grows to `slots`.
inline std::uint64_t keysPaidBy(const Rules& rules, std::uint32_t slots) {
  return std::uint64_t{slots} + rules.sparedKeys;
}

/// The headroom, and the floor on its size, that the new hash part gets.
inline Fraction headroomAt(const Rules& rules, RehashSigns signs) {
  // An empty hash part is one dummy node, which Lua 5.5 takes for a deleted entry.
  const bool withheld = signs.oldNodes == OldNodes::AllLive &&
                        (rules.headroomWhen == HeadroomWhen::Tombstones ||
                         (rules.headroomWhen == HeadroomWhen::NotGrowing && signs.outgrown) ||
                         (rules.headroomWhen == HeadroomWhen::Unpaid && signs.growthPays));
  return withheld ? Fraction{} : rules.headroom;
}
inline Fraction floorAt(const Rules& rules, RehashSigns signs) {
  const bool applies = rules.floorWhen == FloorWhen::Tombstones
                           ? signs.oldNodes == OldNodes::SomeTombstones
                           : signs.wastedRead;
  return applies ? rules.hashFloor : Fraction{};
}

/// The nodes that `hashKeys` keys get beside an array part of `arraySlots`.
std::uint64_t hashSizeFor(const Rules& rules, std::uint64_t hashKeys, std::uint32_t arraySlots,
                          RehashSigns signs);

struct Sizes {
  std::uint32_t array = 0;
  std::uint32_t hash = 0;
  friend auto operator<=>(Sizes, Sizes) = default;
};

/// One rehash: all that its costs and its explanation are made from.
struct Rehash {
  Sizes before;
  Sizes after;
  bool arrayRead = false;
  std::uint32_t hashKeys = 0;  ///< In the new hash part, the new key included.
  std::uint32_t movedKeys = 0; ///< Placed anew: from the old nodes, or cut off the array.
  std::uint32_t debt = 0; ///< Keys that later rehashes must count before the array is read again.
  friend bool operator==(const Rehash&, const Rehash&) = default;
};

/// The debt that a rehash leaves if it reads the array part.
inline std::uint32_t debtOfRead(const Rules& rules, Sizes before, Sizes after) {
  return after.array > before.array ? 0
                                    : static_cast<std::uint32_t>(rules.readDebt.of(after.array));
}

/// The sizes that a rehash chooses. `live` does not yet count the new key, which lies in the range
/// `newKey`. `debt` is what the last rehash left.
Rehash planRehash(const Rules& rules, Sizes before, Census live, Range newKey, bool tombstones,
                  std::uint32_t debt = 0);

} // namespace luaadv
