// What a trial may use beyond integer keys, reads, writes and a traversal.
#pragma once

#include "properties/trials/enum_set.hpp"

#include <string_view>

namespace luaadv::properties {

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
  Sizes,
  Constructors,
  LongConstructors,
  Pack,
  Create,
  New,
  Varargs,
  ApiCreate,
  Clear,
  Length,
  Holes,
  Edits,
  Resumes,
  StrayKeys,
  Switches,
  Library,
  Move,
  Sorts,
  StrictCalls,
  Raw,
  Environments,
  Api,
  Metatables,
  LaterEvents,
  Proxies,
  UserdataProxies,
  Metacalls,
  Collections,
  CollectorSteps,
  Generations,
  OldTables,
  DyingKeys,
  Weak,
  AllWeak,
  Ephemerons,
  Finalizers,
  Release,
  StartRefusals,
  Refusals,
  LateRefusals,
};

struct FeatureName {
  std::string_view word; ///< For the command line.
  std::string_view text;
};

inline constexpr std::array<FeatureName, 53> kFeatureNames = {{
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
    {"sizes", "large tables"},
    {"constructors", "constructors"},
    {"long-constructors", "constructors made at run time"},
    {"pack", "table.pack"},
    {"create", "table.create"},
    {"new", "table.new"},
    {"varargs", "vararg tables"},
    {"api-create", "lua_createtable"},
    {"clear", "table.clear"},
    {"length", "# of a sequence"},
    {"holes", "# of a table with holes"},
    {"edits", "assignments during a traversal"},
    {"next", "next from any key"},
    {"stray-keys", "the error of next for a key that never was"},
    {"switches", "traversals across coroutine switches"},
    {"library", "the table library"},
    {"move", "table.move"},
    {"sorts", "sorts of adversarial orders"},
    {"strict-calls", "errors for bad arguments, and no stray results"},
    {"raw", "raw access"},
    {"environments", "a table of globals"},
    {"api", "the C API"},
    {"metatables", "metatables that change after use"},
    {"len-and-mode", "__len and __mode that change after use"},
    {"proxies", "metamethods that lead to another table"},
    {"userdata-proxies", "userdata that stand for a table"},
    {"metamethod-calls", "the arguments and results of metamethods"},
    {"collections", "collections"},
    {"collector-steps", "the collector in steps"},
    {"generations", "generational mode"},
    {"old-tables", "young values in a table that the collector has passed"},
    {"dying-keys", "keys that die, and others at their address"},
    {"weak", "weak keys or weak values"},
    {"all-weak", "weak keys and values at once"},
    {"ephemerons", "ephemerons"},
    {"finalizers", "weak entries of finalized objects"},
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

inline constexpr auto kFeatures = allOf<Feature, kFeatureNames.size()>();

constexpr std::string_view featureName(Feature feature) {
  return kFeatureNames[static_cast<std::size_t>(feature)].text;
}

using Features = EnumSet<Feature>;

inline constexpr Features kRefusalFeatures = {Feature::StartRefusals, Feature::Refusals,
                                              Feature::LateRefusals};

} // namespace luaadv::properties
