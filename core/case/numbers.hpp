#pragma once

#include "core/value.hpp"

#include <string>
#include <string_view>

namespace luaadv {

enum class Operator : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  FloorDivide,
  Modulo,
  Power,
  ShiftLeft,
  ShiftRight,
  And,
  Or,
  Concatenate,
};

constexpr bool isBitwise(Operator op) { return op >= Operator::ShiftLeft && op <= Operator::Or; }

/// Lua's `tonumber`: decimal or hexadecimal, integer or float, with spaces around it.
std::optional<Value> parseNumber(std::string_view text);

/// Lua's `tostring`. Where all numbers are doubles, a whole one has no ".0".
std::string numberText(Value number, bool onlyDoubles);

/// Lua 5.4's arithmetic on two numbers, for any operator but Concatenate. Throws InputError where
/// Lua raises an error.
Value arithmetic(Operator op, Value left, Value right);

} // namespace luaadv
