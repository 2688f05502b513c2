#pragma once

#include <cstdint>
#include <string>

namespace luaadv {

/// How the total cost grows with the number of operations.
struct Growth {
  enum class Shape : std::uint8_t { Unclear, Linear, NLogN, Power };
  Shape shape = Shape::Unclear;
  double exponent = 1; ///< Of a Power, in quarters.

  static Growth power(double measuredExponent);
  /// Throws InputError unless `text` is what `text()` gives.
  static Growth parse(const std::string& text);

  bool isLinear() const { return shape == Shape::Linear; }
  bool isPower() const { return shape == Shape::Power; }
  bool isUnclear() const { return shape == Shape::Unclear; }
  bool aboveLinear() const { return shape > Shape::Linear; }
  /// `n`, `n log n`, `n^2`, `n^1.5` or `unclear`.
  std::string text() const;
  friend auto operator<=>(const Growth&, const Growth&) = default;
};

} // namespace luaadv
