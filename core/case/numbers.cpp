#include "core/case/numbers.hpp"

#include "core/error.hpp"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace luaadv {
namespace {

std::optional<Value> parseInteger(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const bool hex = text.starts_with("0x") || text.starts_with("0X");
  if (hex) {
    text.remove_prefix(2);
    if (text.find_first_not_of("0123456789abcdefABCDEF") != text.npos) return std::nullopt;
    if (text.size() > 16) text.remove_prefix(text.size() - 16); // Hexadecimal wraps around.
  }
  std::uint64_t size = 0;
  const char* end = text.data() + text.size();
  const auto parsed = std::from_chars(text.data(), end, size, hex ? 16 : 10);
  if (parsed.ec != std::errc{} || parsed.ptr != end) return std::nullopt;
  if (!hex && size > (std::uint64_t{1} << 63) - (negative ? 0 : 1)) return std::nullopt;
  return Value{Kind::Integer, negative ? -size : size};
}

std::uint64_t bitsOf(Value number) {
  if (number.kind == Kind::Integer) return number.bits;
  const auto whole = exactInteger(number.asDouble());
  if (!whole) throw InputError("number has no integer representation");
  return static_cast<std::uint64_t>(*whole);
}

std::uint64_t shiftLeft(std::uint64_t bits, std::uint64_t by) {
  if (by < 64) return bits << by;
  return -by < 64 ? bits >> -by : 0;
}

Value integerDivision(Operator op, std::int64_t left, std::int64_t right) {
  if (right == 0)
    throw InputError(op == Operator::Modulo ? "attempt to perform 'n%0'"
                                            : "attempt to perform 'n//0'");
  if (right == -1)
    return {Kind::Integer, op == Operator::Modulo ? 0 : -static_cast<std::uint64_t>(left)};
  const std::int64_t rest = left % right;
  const bool roundedUp = rest != 0 && (rest < 0) != (right < 0);
  if (op == Operator::Modulo) return Value::integer(roundedUp ? rest + right : rest);
  return Value::integer(left / right - (roundedUp ? 1 : 0));
}

double floatModulo(double left, double right) {
  const double rest = std::fmod(left, right);
  return rest != 0 && (rest < 0) != (right < 0) ? rest + right : rest;
}

} // namespace

std::optional<Value> parseNumber(std::string_view text) {
  constexpr std::string_view kSpace = " \t\n\r\f\v";
  const auto first = text.find_first_not_of(kSpace);
  if (first == text.npos) return std::nullopt;
  text = text.substr(first, text.find_last_not_of(kSpace) - first + 1);
  if (const auto integer = parseInteger(text)) return integer;
  if (text.find_first_of("nN") != text.npos) return std::nullopt; // "inf" and "nan"
  const std::string terminated(text);
  char* end = nullptr;
  const double number = std::strtod(terminated.c_str(), &end);
  if (end != terminated.c_str() + terminated.size()) return std::nullopt;
  return Value::real(number);
}

std::string numberText(Value number, bool onlyDoubles) {
  if (number.kind == Kind::Integer) return std::to_string(number.asInteger());
  const auto whole = exactInteger(number.asDouble());
  if (onlyDoubles && whole && *whole > 0 && *whole < 100'000'000'000'000)
    return std::to_string(*whole);
  std::array<char, 32> digits{};
  std::string text(digits.data(), std::to_chars(digits.begin(), digits.end(), number.asDouble(),
                                                std::chars_format::general, 14)
                                      .ptr);
  if (!onlyDoubles && text.find_first_not_of("-0123456789") == text.npos) text += ".0";
  return text;
}

Value arithmetic(Operator op, Value left, Value right) {
  const bool integers = left.kind == Kind::Integer && right.kind == Kind::Integer;
  const auto wrapped = [](std::uint64_t bits) { return Value{Kind::Integer, bits}; };
  const double x = left.asDouble();
  const double y = right.asDouble();
  switch (op) {
  case Operator::Add: return integers ? wrapped(left.bits + right.bits) : Value::real(x + y);
  case Operator::Subtract: return integers ? wrapped(left.bits - right.bits) : Value::real(x - y);
  case Operator::Multiply: return integers ? wrapped(left.bits * right.bits) : Value::real(x * y);
  case Operator::Divide: return Value::real(x / y);
  case Operator::Power: return Value::real(std::pow(x, y));
  case Operator::FloorDivide:
  case Operator::Modulo:
    if (integers) return integerDivision(op, left.asInteger(), right.asInteger());
    return Value::real(op == Operator::Modulo ? floatModulo(x, y) : std::floor(x / y));
  case Operator::ShiftLeft: return wrapped(shiftLeft(bitsOf(left), bitsOf(right)));
  case Operator::ShiftRight: return wrapped(shiftLeft(bitsOf(left), -bitsOf(right)));
  case Operator::And: return wrapped(bitsOf(left) & bitsOf(right));
  case Operator::Or: return wrapped(bitsOf(left) | bitsOf(right));
  case Operator::Concatenate: break;
  }
  throw std::logic_error("concatenation is not arithmetic");
}

} // namespace luaadv
