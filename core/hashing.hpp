#pragma once

#include "core/rules.hpp"
#include "core/value.hpp"

namespace luaadv {

/// The one form that equal keys share: a float with an integer value is that integer, and where
/// all numbers are doubles a large integer is rounded first.
inline Value normalKey(const Rules& rules, Value key) {
  if (key.kind == Kind::Float || (key.kind == Kind::Integer && rules.onlyDoubles())) {
    const auto whole = exactInteger(key.asDouble());
    return whole ? Value::integer(*whole) : Value::real(key.asDouble());
  }
  return key;
}

/// Maps normal keys to their home nodes in a hash part of one size.
class Hasher {
public:
  Hasher(const Rules& rules, std::uint32_t nodeCount);

  std::uint32_t home(Value key) const {
    if (seed_ != 0 && key.isNumber()) return masked(scramble(key.bits + seed_));
    if (key.kind == Kind::Integer && hasIntegers_)
      return intHash_ == IntHash::Mod ? modulo(key.bits) : masked(key.bits);
    return key.isNumber() ? homeOfDouble(key.asDouble()) : masked(key.bits);
  }

private:
  std::uint32_t masked(std::uint64_t hash) const {
    return static_cast<std::uint32_t>(hash) & mask_;
  }

  /// hash mod ((M-1) | 1), by a multiplication: the estimated quotient is short by at most one.
  std::uint32_t modulo(std::uint64_t hash) const {
    const auto quotient = static_cast<std::uint64_t>(__uint128_t{hash} * reciprocal_ >> 64);
    const std::uint64_t modulus = mask_ | 1;
    const std::uint64_t rest = hash - quotient * modulus;
    return static_cast<std::uint32_t>(rest >= modulus ? rest - modulus : rest);
  }

  std::uint32_t homeOfDouble(double number) const;

  NumberHash numberHash_;
  IntHash intHash_;
  bool hasIntegers_;
  std::uint32_t mask_;
  std::uint64_t reciprocal_;
  std::uint64_t seed_; ///< 0 if numbers have none.
};

} // namespace luaadv
