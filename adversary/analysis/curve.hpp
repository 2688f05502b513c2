// Fits a curve to costs that were measured at several sizes.
#pragma once

#include "adversary/analysis/growth.hpp"

#include <span>

namespace luaadv::analysis {

/// A cost at one size, and how far a curve may miss it.
struct CurvePoint {
  double size = 0;
  double cost = 0;
  double error = 0; ///< One standard deviation.
};

/// fixed + linear * size + leading * (size log size, or a power of size)
struct Curve {
  Growth growth; ///< That of its leading term.
  double fixed = 0;
  double linear = 0;
  double leading = 0;
  /// The sum of the squared misses, each over its error, plus a price for each term. Of two curves
  /// the lower is the better explanation, as by Akaike's criterion.
  double score = 0;
  double misses = 0; ///< That sum alone.

  double at(double size) const;
};

/// What the costs are. Exact counts are also fitted with a logarithm, with exponents in quarters,
/// and with a negative linear part, as n (n - 1) has. On noisy times those freedoms would only let
/// a wrong curve fit. Noise only makes a time longer, so one time above the curve may be ignored.
enum class Data : std::uint8_t { Counts, Times };

struct Fit {
  Curve curve;
  std::size_t points = 0;
  bool holds = false;      ///< The curve is close to every point.
  bool unrivalled = false; ///< Curves of any other growth are ruled out.
};

/// The best of all growths, by weighted least squares.
Fit bestCurve(std::span<const CurvePoint> points, Data data);

} // namespace luaadv::analysis
