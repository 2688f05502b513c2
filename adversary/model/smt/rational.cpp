#include "adversary/model/smt/rational.hpp"

#include "adversary/support/format.hpp"

#include <cmath>
#include <numeric>

namespace luaadv::model {

Rational::Rational(std::string_view text) : negative_(text.starts_with('-')) {
  if (negative_) text.remove_prefix(1);
  const std::size_t slash = text.find('/');
  numerator_ = text.substr(0, slash);
  if (slash != text.npos) denominator_ = text.substr(slash + 1);
}

Rational::Rational(std::int64_t numerator, std::int64_t denominator)
    : negative_(numerator < 0),
      numerator_(std::to_string(std::abs(numerator) / std::gcd(numerator, denominator))),
      denominator_(std::to_string(denominator / std::gcd(numerator, denominator))) {}

Rational Rational::magnitude() const {
  Rational positive = *this;
  positive.negative_ = false;
  return positive;
}

double Rational::approximate() const {
  return static_cast<double>((negative_ ? -1 : 1) * std::stold(numerator_) /
                             std::stold(denominator_));
}

std::string Rational::text() const {
  return (negative_ ? "-" : "") + numerator_ + (isWhole() ? "" : "/" + denominator_);
}

std::string Rational::decimalText() const {
  constexpr std::uint64_t kThousand = 1000;
  constexpr long double kLastPlaces = 1e-17L; // More than the division below can lose.
  const long double divisor = std::stold(denominator_);
  const bool exact = std::fmod(static_cast<long double>(kThousand), divisor) == 0;
  const long double scaled = kThousand * std::stold(numerator_) / divisor;
  if (negative_ || scaled * kLastPlaces >= 1) return text();
  const auto thousandths = static_cast<std::uint64_t>(
      exact ? std::round(scaled) : std::floor(scaled * (1 + kLastPlaces)) + 1);
  const std::string digits = std::to_string(kThousand + thousandths % kThousand).substr(1);
  return grouped(thousandths / kThousand) +
         (digits == "000" ? "" : "." + digits.substr(0, digits.find_last_not_of('0') + 1));
}

Real Rational::term() const {
  if (isZero()) return 0;
  const std::string size =
      isWhole() ? numerator_ + ".0" : "(/ " + numerator_ + ".0 " + denominator_ + ".0)";
  return Real::written(negative_ ? "(- " + size + ")" : size);
}

Real Rational::over(const Rational& divisor) const {
  return isZero() ? 0 : Real::written("(/ " + term().text() + " " + divisor.term().text() + ")");
}

} // namespace luaadv::model
