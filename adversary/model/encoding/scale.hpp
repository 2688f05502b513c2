// The vocabulary of the formulas. Keys are counted in *bands*, each of which is one or more of the
// ranges of core/sizing.hpp. A *shape* is the sizes of a table's two parts. A *scale* lists the
// bands and the hash sizes that one formula knows: the fewer they are, the faster Z3 is.
#pragma once

#include "adversary/model/problem/problem.hpp"

namespace luaadv::model {

struct Band {
  enum class Kind : std::uint8_t {
    Sizing,  ///< An array part may end with it.
    Blurred, ///< Many ranges. A rehash must find it empty, or put it inside a larger array part.
    Far,     ///< Integers that make a rehash read the array part, but that are too few to join it.
    Outside, ///< Keys that no array part can hold.
  };
  Kind kind = Kind::Sizing;
  Int lastKey;
  std::optional<Int> supply; ///< How many of its keys may be used, unless there is no end to them.
};

/// For each band, a number of keys.
using Counts = std::vector<Int>;

/// A shape with values, as indices into a scale.
struct ShapeIndex {
  std::size_t bandsInArray = 0;
  std::size_t hash = 0;
  friend bool operator==(ShapeIndex, ShapeIndex) = default;
};

/// A shape as terms of a formula.
struct Shape {
  std::vector<Bool> covers; ///< For each band, whether the array part holds it.
  std::vector<Bool> hashIs; ///< For each of the scale's sizes.
  Int array;
  Int hash;

  /// The keys that lie in the hash part.
  Int beyondArray(const Counts& keys) const;
  Bool operator==(const Shape& other) const;
  ShapeIndex in(const Solution& solution) const;
};

/// Its bands and sizes are constants, or multiples of a variable n.
struct Scale {
  Rules rules;
  std::vector<Band> bands;    ///< In the order of their keys.
  std::vector<Int> hashSizes; ///< Rising from 0. A rehash that picks another is ruled out.

  /// Covers every table that the problem's sequences can reach, trusting its `KeySupply`.
  static Scale of(const Problem& problem);
  /// Every range and size that the rules have, with the keys that the problem's space offers.
  static Scale ofEverything(const Problem& problem);
  /// The same, with all that an array part of `slots` holds as one band.
  Scale mergedUpTo(std::uint32_t slots) const;

  Shape shape(ShapeIndex index) const;
  /// Any of the scale's shapes.
  Shape someShape(Script& script, const std::string& name) const;
  /// Any numbers of keys that the bands offer.
  Counts someCounts(Script& script, const std::string& name) const;
  Bool offers(const Counts& keys) const;

  // These need a scale of constants.
  Shape shape(Sizes sizes) const;
  /// A band of many ranges is filled from its lowest key on.
  Census census(std::span<const std::int64_t> keys) const;
  /// The range of a band's last key.
  Range rangeOfBand(std::size_t band) const;

private:
  Int slotsThroughBand(std::size_t band) const;
};

/// 0, the smallest hash part, and its doubles until one has `nodes`.
std::vector<Int> hashSizesUpTo(const Rules& rules, std::uint64_t nodes);

std::vector<std::int64_t> valuesOf(const Counts& counts, const Solution& solution);

} // namespace luaadv::model
