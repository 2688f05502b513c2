#include "adversary/analysis/growth.hpp"

#include "core/case/numbers.hpp"
#include "core/error.hpp"

#include <cmath>

namespace luaadv {

Growth Growth::power(double measuredExponent) {
  return {Shape::Power, std::round(4 * measuredExponent) / 4};
}

std::string Growth::text() const {
  switch (shape) {
  case Shape::Linear: return "n";
  case Shape::NLogN: return "n log n";
  case Shape::Power: return "n^" + numberText(Value::real(exponent), true);
  case Shape::Unclear: break;
  }
  return "unclear";
}

Growth Growth::parse(const std::string& text) {
  for (const Shape shape : {Shape::Unclear, Shape::Linear, Shape::NLogN})
    if (Growth{shape}.text() == text) return {shape};
  const auto exponent = text.starts_with("n^") ? parseNumber(text.substr(2)) : std::nullopt;
  if (!exponent) throw InputError("'" + text + "' is not a growth");
  return power(exponent->asDouble());
}

} // namespace luaadv
