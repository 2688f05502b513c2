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

/// Counts can show a logarithm, any quarter of an exponent, and a negative linear part as n (n - 1)
/// has. Among times these would only let a wrong curve fit. But a disturbance makes a time longer,
/// so there one point that lies above a curve may be left out of it.
enum class Data : std::uint8_t { Counts, Times };

struct Fit {
  Curve curve;
  std::size_t points = 0;
  bool holds = false;      ///< It misses the points by little.
  bool unrivalled = false; ///< Curves of any other growth are ruled out.
};

/// By weighted least squares, over every growth.
Fit bestCurve(std::span<const CurvePoint> points, Data data);

} // namespace luaadv::analysis
