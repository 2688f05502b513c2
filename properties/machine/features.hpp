// What a trial may use beyond integer keys, reads, writes and a traversal.
#pragma once

#include "core/rules.hpp"
#include "core/value.hpp"

#include <array>
#include <initializer_list>
#include <span>

namespace luaadv {

enum class Feature : std::uint8_t {
  Floats,
  NegativeZero,
  Booleans,
  Strings,
  LongStrings,
  ExternalStrings,
  Objects,
  Coroutines,
  Userdata,
  Pointers,
  Fresh,
  FarKeys,
  BadKeys,
  Constructors,
  Pack,
  Create,
  New,
  Varargs,
  Clear,
  Length,
  Holes,
  Edits,
  Resumes,
  StrayKeys,
  Switches,
  Library,
  Move,
  Raw,
  Api,
  Metatables,
  LaterEvents,
  Collections,
  CollectorSteps,
  Generations,
  DyingKeys,
  Weak,
  AllWeak,
  Ephemerons,
  Release,
  StartRefusals,
  Refusals,
  LateRefusals,
};

struct FeatureName {
  std::string_view word; ///< For the command line.
  std::string_view text;
};

inline constexpr std::array<FeatureName, 42> kFeatureNames = {{
    {"floats", "floats"},
    {"negative-zero", "-0.0 as a key"},
    {"booleans", "booleans"},
    {"strings", "short strings"},
    {"long-strings", "long strings"},
    {"external-strings", "external strings"},
    {"objects", "tables and functions"},
    {"coroutines", "coroutines"},
    {"userdata", "userdata"},
    {"pointers", "light userdata"},
    {"fresh", "objects that only the table holds"},
    {"large-keys", "large positive integer keys"},
    {"bad-keys", "nil and NaN as keys"},
    {"constructors", "constructors"},
    {"pack", "table.pack"},
    {"create", "table.create"},
    {"new", "table.new"},
    {"varargs", "vararg tables"},
    {"clear", "table.clear"},
    {"length", "# of a sequence"},
    {"holes", "# of a table with holes"},
    {"edits", "assignments during a traversal"},
    {"next", "next from any key"},
    {"stray-keys", "the error of next for a key that never was"},
    {"switches", "traversals across coroutine switches"},
    {"library", "the table library"},
    {"move", "table.move"},
    {"raw", "raw access"},
    {"api", "integer keys and fields of the C API"},
    {"metatables", "metatables that change after use"},
    {"len-and-mode", "__len and __mode that change after use"},
    {"collections", "collections"},
    {"collector-steps", "the collector in steps"},
    {"generations", "generational mode"},
    {"dying-keys", "keys that die, and others at their address"},
    {"weak", "weak keys or weak values"},
    {"all-weak", "weak keys and values at once"},
    {"ephemerons", "ephemerons"},
    {"release", "memory given back"},
    {"start-refusals", "a failing allocation in a constructor"},
    {"refusals", "a failing allocation at the start of a resize"},
    {"late-refusals", "a failing allocation later in a resize"},
}};
static_assert(kFeatureNames.size() == static_cast<std::size_t>(Feature::LateRefusals) + 1);

inline constexpr auto kFeatureWords = [] {
  std::array<std::string_view, kFeatureNames.size()> words;
  for (std::size_t at = 0; at < words.size(); ++at) words[at] = kFeatureNames[at].word;
  return words;
}();

inline constexpr auto kFeatures = [] {
  std::array<Feature, kFeatureNames.size()> all{};
  for (std::size_t at = 0; at < all.size(); ++at) all[at] = static_cast<Feature>(at);
  return all;
}();

constexpr std::string_view featureName(Feature feature) {
  return kFeatureNames[static_cast<std::size_t>(feature)].text;
}

class Features {
public:
  constexpr Features() = default;
  constexpr Features(std::initializer_list<Feature> features) {
    for (const Feature feature : features) add(feature);
  }
  constexpr explicit Features(std::span<const Feature> features) {
    for (const Feature feature : features) add(feature);
  }

  constexpr void add(Feature feature, bool wanted = true) { bits_ |= wanted ? bit(feature) : 0; }
  constexpr void add(Features others) { bits_ |= others.bits_; }
  constexpr bool has(Feature feature) const { return (bits_ & bit(feature)) != 0; }
  constexpr bool hasAll(Features others) const { return (others.bits_ & ~bits_) == 0; }
  constexpr bool hasAny(Features others) const { return (others.bits_ & bits_) != 0; }

private:
  static constexpr std::uint64_t bit(Feature feature) {
    return std::uint64_t{1} << static_cast<unsigned>(feature);
  }

  std::uint64_t bits_ = 0;
};

inline constexpr Features kRefusalFeatures = {Feature::StartRefusals, Feature::Refusals,
                                              Feature::LateRefusals};

/// What the table under test offers, be it the model or an interpreter's.
struct Dialect {
  Features features;
  /// Every integer of at most this size is exact.
  std::int64_t largestInteger = kLargestPortableInteger;
  bool hasIntegers = false; ///< As a type of their own, which reaches one further below 0.
  bool singlePrecision = false;
  Rules rules;           ///< They steer the trials.
  bool rulesFit = false; ///< They give its layout, slot for slot.

  std::int64_t smallestInteger() const { return -largestInteger - (hasIntegers ? 1 : 0); }
};

/// Where a positive integer key costs as much as all those below it, this one is still cheap.
inline constexpr std::int64_t kFarthestNearKey = 1 << 14;

} // namespace luaadv
