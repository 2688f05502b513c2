// Keys and values of every Lua type, as trials name them. A *sort* is a kind of value, finer than
// Lua's types, and a *datum* is one value of a sort.
#pragma once

#include "core/value.hpp"

#include <array>
#include <string_view>

namespace luaadv::properties {

enum class Sort : std::uint8_t {
  Nil,
  Boolean,
  Integer,
  Float,
  Name,       ///< A string constant.
  Event,      ///< The name of a metamethod.
  Text,       ///< A short string made at run time, which the collector can free.
  Repeat,     ///< One letter `index` times: short and long strings that are each other's prefixes.
  LongHead,   ///< Long strings of one length that differ at the start,
  LongMiddle, ///< in the middle,
  LongTail,   ///< or at the end.
  Table,
  Closure,
  Builtin, ///< A C function.
  Handler, ///< The function that serves as every metamethod.
  Coroutine,
  Userdata,
  Pointer,      ///< A light userdata.
  FreshTable,   ///< Made anew wherever it is written, so that only the table holds it.
  FreshClosure, ///< The same.
  Young,        ///< A fresh table that a weak table also holds, which shows if it was collected.
};

enum class Event : std::uint8_t { Index, NewIndex, Equal, Length, Mode, Pairs };
inline constexpr std::array<std::string_view, 6> kEventNames = {"__index", "__newindex", "__eq",
                                                                "__len",   "__mode",     "__pairs"};

/// The first names. Those after them are `f7`, `f8` and so on.
inline constexpr std::array<std::string_view, 7> kOddNames = {
    "n", "v", "", "1", "true", std::string_view("n\0a", 3), std::string_view("n\0b", 3)};

/// Member number `index` of a sort. A float has its bits there.
struct Datum {
  Sort sort = Sort::Nil;
  std::int64_t index = 0;

  static constexpr Datum integer(std::int64_t number) { return {Sort::Integer, number}; }
  static constexpr Datum real(double number) {
    return {Sort::Float, std::bit_cast<std::int64_t>(number)};
  }
  static constexpr Datum of(Event event) { return {Sort::Event, static_cast<int>(event)}; }

  constexpr bool isNil() const { return sort == Sort::Nil; }
  constexpr bool isNumber() const { return sort == Sort::Integer || sort == Sort::Float; }
  constexpr bool isFresh() const { return sort >= Sort::FreshTable; }
  constexpr bool isFreshTable() const { return sort == Sort::FreshTable || sort == Sort::Young; }
  constexpr bool isString() const { return sort >= Sort::Name && sort <= Sort::LongTail; }
  /// A string constant that can follow a dot.
  constexpr bool isIdentifier() const {
    return sort == Sort::Event || (sort == Sort::Name && index >= std::ssize(kOddNames));
  }
  constexpr bool isShortString() const { return sort >= Sort::Name && sort <= Sort::Text; }
  constexpr bool isLong() const { return sort >= Sort::Repeat && sort <= Sort::LongTail; }
  /// A string that never holds a zero byte.
  constexpr bool isCString() const {
    return (sort >= Sort::Event && sort <= Sort::Repeat) || isIdentifier();
  }
  constexpr double asDouble() const { return std::bit_cast<double>(index); }
  /// The one form that equal keys share.
  Datum normal() const;
  /// This value as turn `turn` of a loop writes it. For the sorts that are cheap to make, the index
  /// counts up.
  Datum inTurn(std::int64_t turn) const;

  friend constexpr bool operator==(Datum, Datum) = default;
};

inline constexpr Datum kTrueDatum{Sort::Boolean, 1};
/// The field in which `table.pack` leaves its count.
inline constexpr Datum kCountName{Sort::Name, 0};

/// What a constant handler returns.
inline constexpr Datum kHandled = Datum::integer(7);

/// What a metatable holds under an event that is switched on.
constexpr Datum handlerOf(Event event) {
  return event == Event::Mode ? Datum{Sort::Name, 1} : Datum{Sort::Handler};
}

struct DatumHash {
  std::size_t operator()(Datum datum) const noexcept {
    return scramble(static_cast<std::uint64_t>(datum.index)) + static_cast<std::size_t>(datum.sort);
  }
};

/// The highest member of a sort that a loop may name, or 0 if no loop can make its members.
int longestRun(Sort sort);

/// The keys `origin + scale * turn`, for each turn from `first` up or down to `last`.
struct Keys {
  Datum origin;
  std::int64_t scale = 1;
  int first = 0;
  int last = 0;

  static Keys only(Datum key);

  Datum at(int turn) const;
  int count() const { return (first < last ? last - first : first - last) + 1; }
  int direction() const { return last < first ? -1 : 1; }
  Keys part(int from, int to) const { return {origin, scale, from, to}; }
  template <class Visit>
  void forEachTurn(Visit visit) const {
    for (int turn = first; turn != last + direction(); turn += direction()) visit(turn);
  }

  friend bool operator==(const Keys&, const Keys&) = default;
};

/// The value that stands for a datum in the reference table, which has no objects and does not know
/// the real hashes.
Value modelValue(Datum datum);

} // namespace luaadv::properties
