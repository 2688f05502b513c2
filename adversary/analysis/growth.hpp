#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <string>

namespace luaadv::analysis {

/// How the total cost grows with the number of operations.
struct Growth {
  enum class Order : std::uint8_t { Unclear, Linear, NLogN, Power };
  Order order = Order::Unclear;
  double exponent = 1; ///< Of a Power, in quarters.

  static Growth power(double measuredExponent);
  /// Throws InputError unless `text` is what `text()` gives.
  static Growth parse(const std::string& text);

  bool isLinear() const { return order == Order::Linear; }
  bool isPower() const { return order == Order::Power; }
  bool isUnclear() const { return order == Order::Unclear; }
  bool aboveLinear() const { return order > Order::Linear; }
  /// `n`, `n log n`, `n^2`, `n^1.5` or `unclear`.
  std::string text() const;
  friend auto operator<=>(const Growth&, const Growth&) = default;
};

} // namespace luaadv::analysis
