#pragma once

#include "core/rules.hpp"
#include "core/value.hpp"
#include "properties/trials/ways.hpp"

#include <algorithm>
#include <vector>

namespace luaadv::properties {

/// The features and the ways in that some steps use, beyond plain reads, writes and a traversal.
/// Shrinking takes away all that a fault does not need, so what is left tells one fault from
/// another.
struct Traits {
  Features features;
  Ways ways;

  void add(const Traits& more) {
    features.add(more.features);
    ways.add(more.ways);
  }
  bool hasAll(const Traits& some) const {
    return features.hasAll(some.features) && ways.hasAll(some.ways);
  }
  /// Whether it has all of one of these.
  bool isAmong(std::span<const Traits> sets) const {
    return std::ranges::any_of(sets, [&](const Traits& some) { return hasAll(some); });
  }
  int size() const { return features.size() + ways.size(); }
  bool empty() const { return features.empty() && ways.empty(); }
  /// `table.move + floats`
  std::string text() const;
};

/// A way to call a function of `table` that no manual describes.
struct CallForm {
  enum class Argument : std::uint8_t { Table, Integer, Function, String };
  std::string function; ///< Its key in `table`.
  std::vector<Argument> arguments;
};

/// The widest that a table gets: just past so many bits of slots or nodes.
inline constexpr int kMostBits = 20;

/// The dialect of Lua under test: what trials may use.
struct Dialect {
  Features features;
  Ways lacks; ///< Ways in that it lacks, though it has their features.
  /// No trial has all of any one of these, since they show faults that are known.
  std::vector<Traits> avoided;
  std::vector<CallForm> newCalls;
  /// Every integer of at most this size is exact.
  std::int64_t largestInteger = kLargestPortableInteger;
  bool hasIntegers = false; ///< As a type of their own, which reaches one further below 0.
  bool singlePrecision = false;
  /// As from Lua 5.3, its library obeys __index and __newindex, and checks positions.
  bool modernLibrary = false;
  int mostBits = kMostBits;
  int mostBitsOfResults = 8; ///< The most results of one call, as a power of two.
  Rules rules;               ///< The nearest rules. They tell which keys are likely to collide.
  bool rulesFit = false;     ///< They give its layout, slot for slot.

  std::int64_t smallestInteger() const { return -largestInteger - (hasIntegers ? 1 : 0); }
  bool offers(Way way) const { return features.hasAll(specOf(way).needs) && !lacks.has(way); }
  bool offers(TableState state) const {
    return features.hasAll(specOf(state).needs) &&
           (state != TableState::DeletedKey || rules.deletion == Deletion::Tombstone);
  }
  /// Each way that it has, with each state.
  std::vector<Pair> pairs() const {
    std::vector<Pair> all;
    for (const TableState state : kStates)
      for (const Way way : kWays)
        if (offers(way) && offers(state)) all.push_back({way, state});
    return all;
  }
};

/// Where a positive integer key costs as much as all those below it, this one is still cheap.
inline constexpr std::int64_t kFarthestNearKey = 1 << 14;

} // namespace luaadv::properties
