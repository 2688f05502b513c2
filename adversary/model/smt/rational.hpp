#pragma once

#include "adversary/model/smt/terms.hpp"

#include <string_view>

namespace luaadv::model {

/// An exact fraction of any size, as Z3 gives it. It is kept as text, since all the arithmetic on
/// it is Z3's.
class Rational {
public:
  Rational() = default;
  /// From `-7` or `7485/2`, in lowest terms.
  explicit Rational(std::string_view text);
  Rational(std::int64_t numerator, std::int64_t denominator);

  bool isZero() const { return numerator_ == "0"; }
  bool isNegative() const { return negative_; }
  bool isWhole() const { return denominator_ == "1"; }
  Rational magnitude() const;
  double approximate() const;
  /// For a whole number that fits.
  std::int64_t whole() const { return std::stoll(text()); }

  /// `7485/2`
  std::string text() const;
  /// `3,742.5`. For one that is not negative. What three decimals cannot say is rounded up, so a
  /// bound stays a bound.
  std::string decimalText() const;
  Real term() const;
  /// This divided by `divisor`.
  Real over(const Rational& divisor) const;

private:
  bool negative_ = false;
  std::string numerator_ = "0";
  std::string denominator_ = "1";
};

} // namespace luaadv::model
