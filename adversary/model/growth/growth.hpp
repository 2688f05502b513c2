#pragma once

#include <cstdint>
#include <optional>
#include <span>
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

  bool aboveLinear() const { return shape > Shape::Linear; }
  /// `n`, `n log n`, `n^2`, `n^1.5` or `unclear`.
  std::string text() const;
  friend auto operator<=>(const Growth&, const Growth&) = default;
};

struct GrowthPoint {
  double operations = 0;
  double cost = 0;

  double perOperation() const { return cost / operations; }
};

/// Judges exact counts at four or more sizes, each about double the last. It looks at how much the
/// cost per operation rises at each step: by nothing (n), by a constant (n log n), or by a
/// constant factor more than the step before (a power). A linear term hides none of these.
Growth classifyGrowth(std::span<const GrowthPoint> points);

/// A power that shows only at every second or third size, as it does where a part grows by more
/// than twofold: three peaks that rise as a power, with a dip between the last two.
std::optional<Growth> recurringPower(std::span<const GrowthPoint> points);

} // namespace luaadv
