#include "adversary/analysis/growth.hpp"

#include "core/case/numbers.hpp"
#include "core/error.hpp"

#include <cmath>

namespace luaadv::analysis {

Growth Growth::power(double measuredExponent) {
  return {Order::Power, std::round(4 * measuredExponent) / 4};
}

std::string Growth::text() const {
  switch (order) {
  case Order::Linear: return "n";
  case Order::NLogN: return "n log n";
  case Order::Power: return "n^" + numberText(Value::real(exponent), true);
  case Order::Unclear: break;
  }
  return "unclear";
}

Growth Growth::parse(const std::string& text) {
  for (const Order order : {Order::Unclear, Order::Linear, Order::NLogN})
    if (Growth{order}.text() == text) return {order};
  const auto exponent = text.starts_with("n^") ? parseNumber(text.substr(2)) : std::nullopt;
  if (!exponent) throw InputError("'" + text + "' is not a growth");
  return power(exponent->asDouble());
}

} // namespace luaadv::analysis
