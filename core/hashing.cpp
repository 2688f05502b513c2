#include "core/hashing.hpp"

#include <cmath>
#include <limits>

namespace luaadv {
namespace {

struct Words {
  std::uint32_t low;
  std::uint32_t high;
};

Words wordsOf(double number) {
  const auto bits = std::bit_cast<std::uint64_t>(number);
  return {static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32)};
}

std::uint32_t wordSum(double number) {
  const Words words = wordsOf(number);
  return words.low + words.high;
}

std::uint32_t mantissaPlusExponent(double number) {
  if (!std::isfinite(number)) return 0;
  int exponent = 0;
  const double mantissa = std::frexp(number, &exponent);
  const auto sum =
      static_cast<std::uint32_t>(exponent + static_cast<std::int64_t>(mantissa * 0x1p31));
  return sum >> 31 == 0 ? sum : ~sum;
}

/// The size of `word` read as signed; 0 for the one negative value that has no opposite.
std::uint32_t magnitude(std::uint32_t word) {
  return (word >> 31 == 0 ? word : -word) & 0x7fffffffU;
}

/// The mantissa is scaled a little short of 2^31, so that adding the exponent cannot overflow.
std::uint32_t magnitudeOfMantissaPlusExponent(double number) {
  if (!std::isfinite(number)) return 0;
  constexpr double kScale = 0x1p31 - 1 - std::numeric_limits<double>::max_exponent;
  int exponent = 0;
  const double mantissa = std::frexp(number, &exponent);
  return magnitude(
      static_cast<std::uint32_t>(exponent + static_cast<std::int64_t>(mantissa * kScale)));
}

std::uint32_t wordMix(double number) {
  const Words words = wordsOf(number);
  const std::uint32_t unsignedHigh = words.high << 1;
  const std::uint32_t mixedLow = (words.low ^ unsignedHigh) - std::rotl(unsignedHigh, 14);
  return (std::rotl(unsignedHigh, 19) ^ mixedLow) - std::rotl(mixedLow, 13);
}

} // namespace

Hasher::Hasher(const Rules& rules, std::uint32_t nodeCount)
    : numberHash_(rules.numberHash), intHash_(rules.intHash), hasIntegers_(!rules.onlyDoubles()),
      mask_(nodeCount == 0 ? 0 : nodeCount - 1), reciprocal_(~std::uint64_t{0} / (mask_ | 1)),
      seed_(scramble(rules.numberSeed)) {}

std::uint32_t Hasher::homeOfDouble(double number) const {
  switch (numberHash_) {
  case NumberHash::WordSum: return modulo(wordSum(number));
  case NumberHash::WordSumPlusOne: return modulo(magnitude(wordSum(number + 1)));
  case NumberHash::WordMix: return masked(wordMix(number));
  case NumberHash::WordSumPlusOneUnsigned: return modulo(wordSum(number + 1));
  case NumberHash::TypedMagnitude: return modulo(magnitudeOfMantissaPlusExponent(number));
  case NumberHash::Typed: break;
  }
  return modulo(mantissaPlusExponent(number));
}

} // namespace luaadv
