// The options that several kinds of step share.
#pragma once

#include "properties/trials/features.hpp"

namespace luaadv::properties::step {

/// How a key reaches the table. Interpreters have a path of their own for each.
enum class Route : std::uint8_t {
  Index,
  Raw,
  Api,   ///< As raw, but through the C functions that take an integer.
  Field, ///< As an index, but through those that take a C string.
  Computed,
  External, ///< A short string whose bytes lie outside Lua's heap, and which is not interned.
  ExternalByApi,
  ApiIndex,   ///< As an index, through the C functions that take an integer,
  ApiKey,     ///< or any key.
  ApiPointer, ///< As raw, through those that take an address.
  Upvalue,
  Global,   ///< The table is the environment of a function.
  Method,   ///< Only for reading.
  Userdata, ///< Through a userdata whose metamethods lead to the table.
  Behind,   ///< The key goes to a second table, to which metamethods may lead.
};
constexpr bool isRaw(Route route) {
  return route == Route::Raw || route == Route::Api || route == Route::ApiPointer;
}

enum class Maker : std::uint8_t { Constructor, Pack, Create, New, Varargs, Api };
/// The feature of each.
inline constexpr std::array kMakerFeatures = {Feature::Constructors, Feature::Pack,
                                              Feature::Create,       Feature::New,
                                              Feature::Varargs,      Feature::ApiCreate};
/// It takes its items as arguments, and counts them in a field.
constexpr bool packs(Maker maker) { return maker == Maker::Pack || maker == Maker::Varargs; }
/// It takes sizes, and no items.
constexpr bool presizes(Maker maker) { return maker != Maker::Constructor && !packs(maker); }

enum class Weakness : std::uint8_t { None, Keys, Values, Both, BothReversed };
constexpr bool hasWeakValues(Weakness weakness) { return weakness >= Weakness::Values; }
constexpr bool hasWeakKeys(Weakness weakness) {
  return weakness == Weakness::Keys || weakness >= Weakness::Both;
}

/// What kind of function a handler or a comparator is.
enum class Callee : std::uint8_t {
  Plain,
  InC,  ///< A C function that stands for it.
  Busy, ///< It first grows the stack, collects and calls the library, to upset its caller.
};

enum class Comparator : std::uint8_t {
  None,
  Nil,
  Less,
  Greater,
  Truthy, ///< As Less, with 0 for true and nothing for false.
};

} // namespace luaadv::properties::step
