// Typed terms of SMT-LIB, with C++'s operators. A term is its text. Whatever is constant is worked
// out at once, so one encoding gives a small formula for fixed sizes and a general one for others.
#pragma once

#include "adversary/layers.hpp"

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace luaadv::model {

enum class SmtSort : std::uint8_t { Bool, Int, Real };

template <SmtSort S>
class Expr {
public:
  static constexpr SmtSort kSort = S;

  Expr() : Expr(Constant{}) {}
  /// Implicit: truth values and whole numbers are terms.
  template <std::integral Plain>
    requires(std::same_as<Plain, bool> == (S == SmtSort::Bool))
  Expr(Plain value) : Expr(Constant{static_cast<std::int64_t>(value)}) {}

  /// A variable's name, or an application.
  static Expr written(std::string text) { return Expr(std::move(text)); }

  const std::string& text() const { return text_; }
  /// If it is a constant. A truth value is 0 or 1.
  std::optional<std::int64_t> value() const { return value_; }
  bool isAtom() const { return value_ || text_[0] != '('; }

private:
  struct Constant {
    std::int64_t value = 0;
  };
  explicit Expr(std::string text) : text_(std::move(text)) {}
  explicit Expr(Constant constant) : value_(constant.value) {
    if constexpr (S == SmtSort::Bool)
      text_ = constant.value != 0 ? "true" : "false";
    else
      text_ = constant.value < 0 ? "(- " + std::to_string(-constant.value) + ")"
                                 : std::to_string(constant.value);
    if (S == SmtSort::Real) text_.insert(text_.find_last_not_of(')') + 1, ".0");
  }

  std::string text_;
  std::optional<std::int64_t> value_;
};

using Bool = Expr<SmtSort::Bool>;
using Int = Expr<SmtSort::Int>;
using Real = Expr<SmtSort::Real>;

Bool allOf(const std::vector<Bool>& conditions);
Bool anyOf(const std::vector<Bool>& conditions);
Bool operator!(const Bool& condition);
inline Bool operator&&(const Bool& a, const Bool& b) { return allOf({a, b}); }
inline Bool operator||(const Bool& a, const Bool& b) { return anyOf({a, b}); }
inline Bool implies(const Bool& premise, const Bool& conclusion) { return !premise || conclusion; }
Bool iff(const Bool& a, const Bool& b);
Bool ifElse(const Bool& condition, const Bool& then, const Bool& otherwise);
/// The same condition, with a comment in front of it for whoever reads the exported query.
Bool labelled(const std::string& label, const Bool& condition);

// Only linear arithmetic is decided, so one factor of a product has to be a number.

Int sumOf(const std::vector<Int>& terms);
Int operator*(const Int& a, const Int& b);
inline Int operator+(const Int& a, const Int& b) { return sumOf(std::vector{a, b}); }
inline Int operator-(const Int& a, const Int& b) { return a + -1 * b; }
/// Rounds down. The divisor is positive.
Int floorDiv(const Int& dividend, std::int64_t divisor);
Int ifElse(const Bool& condition, const Int& then, const Int& otherwise);
Bool operator<=(const Int& a, const Int& b);
Bool operator==(const Int& a, const Int& b);
inline Bool operator>=(const Int& a, const Int& b) { return b <= a; }
inline Bool operator<(const Int& a, const Int& b) { return !(b <= a); }
inline Bool operator>(const Int& a, const Int& b) { return !(a <= b); }
inline Bool operator!=(const Int& a, const Int& b) { return !(a == b); }
inline Bool within(const Int& low, const Int& value, const Int& high) {
  return low <= value && value <= high;
}
/// `amount` if the condition holds, and else 0.
inline Int onlyIf(const Bool& condition, const Int& amount) {
  return ifElse(condition, amount, Int(0));
}

Real sumOf(const std::vector<Real>& terms);
Real operator*(const Real& a, const Real& b);
inline Real operator+(const Real& a, const Real& b) { return sumOf(std::vector{a, b}); }
inline Real operator-(const Real& a, const Real& b) { return a + Real(-1) * b; }
Bool operator<=(const Real& a, const Real& b);
Bool operator==(const Real& a, const Real& b);
inline Bool operator>=(const Real& a, const Real& b) { return b <= a; }

} // namespace luaadv::model
