#include "properties/trials/datum.hpp"

#include "properties/sequences.hpp"

namespace luaadv::properties {
namespace {

constexpr int kLongestRun = 1 << 18;

} // namespace

Datum Datum::normal() const {
  const auto whole = sort == Sort::Float ? exactInteger(asDouble()) : std::nullopt;
  return whole ? integer(*whole) : *this;
}

Datum Datum::inTurn(std::int64_t turn) const {
  const bool counts = isFresh() || sort == Sort::Text || sort == Sort::LongTail ||
                      (sort == Sort::Integer && index >= -kLongestRun && index <= kLongestRun);
  return counts ? Datum{sort, index + turn} : *this;
}

int longestRun(Sort sort) {
  constexpr int kOfOneLength = 899; // Long strings hold 100 + index.
  constexpr int kObjects = 600;     // Each is made before the trial starts.
  constexpr int kDearObjects = 20;  // A coroutine takes 80 kB on some interpreters.
  constexpr int kLetters = 90;      // Twice the longest string that Lua interns.
  switch (sort) {
  case Sort::Integer:
  case Sort::Float:
  case Sort::Text: return kLongestRun;
  case Sort::Repeat: return kLetters;
  case Sort::LongHead:
  case Sort::LongMiddle:
  case Sort::LongTail: return kOfOneLength;
  case Sort::Table:
  case Sort::Closure:
  case Sort::Pointer:
  case Sort::FreshTable:
  case Sort::Young:
  case Sort::FreshClosure: return kObjects;
  case Sort::Coroutine: return kDearObjects;
  default: return 0;
  }
}

Keys Keys::only(Datum key) {
  if (key.sort == Sort::Float || key.index < 0 || key.index > longestRun(key.sort)) return {key};
  const auto turn = static_cast<int>(key.index);
  return {{key.sort, 0}, 1, turn, turn};
}

Datum Keys::at(int turn) const {
  if (turn == 0) return origin; // Adding 0 would lose the sign of -0.0.
  // A command may ask before the Reference has refused a run that passes the largest integer.
  const __int128_t distance = __int128_t{scale} * turn;
  if (origin.sort == Sort::Float)
    return Datum::real(origin.asDouble() + static_cast<double>(distance));
  return {origin.sort, static_cast<std::int64_t>(origin.index + distance)};
}

Value modelValue(Datum datum) {
  switch (datum.sort) {
  case Sort::Nil: return Value::nil();
  case Sort::Boolean: return Value::boolean(datum.index != 0);
  case Sort::Integer: return Value::integer(datum.index);
  case Sort::Float: return Value::real(datum.asDouble());
  default: break;
  }
  if (datum.sort == Sort::Text && datum.index < std::ssize(sampleStringValues()))
    return sampleStringValues()[static_cast<std::size_t>(datum.index)];
  // Far below 0 and scattered, it lands in the hash part as an address would.
  constexpr int kSpareBits = 12;
  return Value::integer(-static_cast<std::int64_t>(scramble(DatumHash()(datum)) >> kSpareBits));
}

} // namespace luaadv::properties
