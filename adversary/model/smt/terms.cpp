#include "adversary/model/smt/terms.hpp"

#include <stdexcept>

namespace luaadv::model {
namespace {

template <class Result, class... Arguments>
Result application(const char* name, const Arguments&... arguments) {
  std::string text = std::string("(") + name;
  ((text += ' ', text += arguments.text()), ...);
  return Result::written(text + ')');
}

/// An associative operator on the terms that are not constant, and on `rest` unless it is neutral.
template <class Kind>
Kind chained(const char* name, const std::vector<Kind>& terms, const Kind& rest, bool neutral) {
  std::string text = std::string("(") + name;
  const Kind* last = &rest;
  std::size_t count = neutral ? 0 : 1;
  for (const Kind& term : terms) {
    if (term.value()) continue;
    text += ' ';
    text += term.text();
    last = &term;
    ++count;
  }
  if (count <= 1) return *last;
  return Kind::written(text + (neutral ? "" : " " + rest.text()) + ')');
}

Bool connected(const char* name, const std::vector<Bool>& conditions, bool neutral) {
  for (const Bool& condition : conditions)
    if (condition.value() == (neutral ? 0 : 1)) return condition;
  return chained(name, conditions, Bool(neutral), true);
}

void requireFits(bool overflowed) {
  if (overflowed) throw std::overflow_error("a constant in a formula does not fit 64 bits");
}

template <class Number>
Number added(const std::vector<Number>& terms) {
  std::int64_t constant = 0;
  for (const Number& term : terms)
    requireFits(__builtin_add_overflow(constant, term.value().value_or(0), &constant));
  return chained("+", terms, Number(constant), constant == 0);
}

template <class Number>
Number multiplied(const Number& a, const Number& b) {
  if (a.value() && b.value()) {
    std::int64_t product = 0;
    requireFits(__builtin_mul_overflow(*a.value(), *b.value(), &product));
    return product;
  }
  if (a.value() == 0 || b.value() == 1) return a;
  if (b.value() == 0 || a.value() == 1) return b;
  return application<Number>("*", a, b);
}

template <class Number>
Bool notGreater(const Number& a, const Number& b) {
  return a.value() && b.value() ? Bool(*a.value() <= *b.value()) : application<Bool>("<=", a, b);
}

template <class Kind>
Bool same(const Kind& a, const Kind& b) {
  if (a.text() == b.text()) return true;
  return a.value() && b.value() ? Bool(false) : application<Bool>("=", a, b);
}

} // namespace

Bool allOf(const std::vector<Bool>& conditions) { return connected("and", conditions, true); }
Bool anyOf(const std::vector<Bool>& conditions) { return connected("or", conditions, false); }

Bool operator!(const Bool& condition) {
  return condition.value() ? Bool(condition.value() == 0) : application<Bool>("not", condition);
}

Bool iff(const Bool& a, const Bool& b) {
  if (a.value()) return a.value() == 1 ? b : !b;
  return b.value() ? iff(b, a) : same(a, b);
}

Bool ifElse(const Bool& condition, const Bool& then, const Bool& otherwise) {
  if (condition.value() || then.value() || otherwise.value())
    return (condition && then) || (!condition && otherwise);
  return application<Bool>("ite", condition, then, otherwise);
}

Bool labelled(const std::string& label, const Bool& condition) {
  return condition.value() ? condition : Bool::written("\n; " + label + "\n" + condition.text());
}

Int sumOf(const std::vector<Int>& terms) { return added(terms); }
Int operator*(const Int& a, const Int& b) { return multiplied(a, b); }
Bool operator<=(const Int& a, const Int& b) { return notGreater(a, b); }
Bool operator==(const Int& a, const Int& b) { return same(a, b); }

Int floorDiv(const Int& dividend, std::int64_t divisor) {
  if (divisor == 1) return dividend;
  if (const auto value = dividend.value()) return *value / divisor - (*value % divisor < 0 ? 1 : 0);
  return application<Int>("div", dividend, Int(divisor));
}

Int ifElse(const Bool& condition, const Int& then, const Int& otherwise) {
  if (condition.value() == 1 || then.text() == otherwise.text()) return then;
  return condition.value() ? otherwise : application<Int>("ite", condition, then, otherwise);
}

Real sumOf(const std::vector<Real>& terms) { return added(terms); }
Real operator*(const Real& a, const Real& b) { return multiplied(a, b); }
Bool operator<=(const Real& a, const Real& b) { return notGreater(a, b); }
Bool operator==(const Real& a, const Real& b) { return same(a, b); }

} // namespace luaadv::model
