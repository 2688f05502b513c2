#pragma once

#include "core/random.hpp"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace luaadv {

enum class Kind : std::uint8_t { Nil, Boolean, Integer, Float, String };

/// A Lua value other than a table. Equality is that of the bits: see `normalKey` for keys.
struct Value {
  Kind kind = Kind::Nil;
  std::uint64_t bits = 0;

  static constexpr Value nil() { return {}; }
  static constexpr Value boolean(bool truth) { return {Kind::Boolean, truth ? 1U : 0U}; }
  static constexpr Value integer(std::int64_t number) {
    return {Kind::Integer, static_cast<std::uint64_t>(number)};
  }
  static constexpr Value real(double number) {
    return {Kind::Float, std::bit_cast<std::uint64_t>(number)};
  }
  /// A string carries its hash, so a table never needs its text. StringPool makes these.
  static constexpr Value string(std::uint32_t id, std::uint32_t hash) {
    return {Kind::String, std::uint64_t{id} << 32 | hash};
  }

  constexpr bool isNil() const { return kind == Kind::Nil; }
  constexpr bool isNumber() const { return kind == Kind::Integer || kind == Kind::Float; }
  constexpr std::int64_t asInteger() const { return static_cast<std::int64_t>(bits); }
  /// Either kind of number, as a double.
  constexpr double asDouble() const {
    return kind == Kind::Integer ? static_cast<double>(asInteger()) : std::bit_cast<double>(bits);
  }
  constexpr std::uint32_t stringId() const { return static_cast<std::uint32_t>(bits >> 32); }

  friend constexpr bool operator==(Value, Value) = default;
};

inline constexpr Value kTrue = Value::boolean(true);

/// For standard containers. This is not how a Lua table hashes.
struct ValueHash {
  std::size_t operator()(Value value) const {
    return scramble(value.bits) + static_cast<std::size_t>(value.kind);
  }
};

/// The integer that equals `number`, if there is one.
constexpr std::optional<std::int64_t> exactInteger(double number) {
  if (!(number >= -0x1p63 && number < 0x1p63)) return std::nullopt;
  const auto whole = static_cast<std::int64_t>(number);
  if (static_cast<double>(whole) != number) return std::nullopt;
  return whole;
}

/// Every integer up to this size is also a double, so all versions of Lua agree on it.
inline constexpr std::int64_t kLargestPortableInteger = std::int64_t{1} << 53;

} // namespace luaadv
