#include "adversary/analysis/curve.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace luaadv::analysis {
namespace {

/// One explanation is ruled out by another whose score is this much lower: odds of about 20 to 1.
constexpr double kDecisiveScore = 6;

using Vector = std::array<double, 3>; // Fixed, linear, leading.

double leadingEach(Growth growth, double size) {
  return growth.isPower() ? std::pow(size, growth.exponent - 1) : std::log2(size);
}

/// Solves the normal equations for the terms in `used`, and leaves the others 0.
Vector solveFor(std::array<Vector, 3> matrix, Vector values, std::array<bool, 3> used) {
  for (std::size_t pivot = 0; pivot < 3; ++pivot)
    for (std::size_t row = 0; row < 3 && used[pivot]; ++row) {
      if (row == pivot) continue;
      const double factor = matrix[row][pivot] / matrix[pivot][pivot];
      for (std::size_t at = 0; at < 3; ++at) matrix[row][at] -= factor * matrix[pivot][at];
      values[row] -= factor * values[pivot];
    }
  for (std::size_t at = 0; at < 3; ++at) values[at] = used[at] ? values[at] / matrix[at][at] : 0;
  return values;
}

/// With so few terms, a bound on their signs is met by trying each subset of them.
Curve fitCurve(std::span<const CurvePoint> points, Growth growth, Data data) {
  constexpr double kPriceOfATerm = 2;
  std::array<Vector, 3> matrix{};
  Vector values{};
  for (const auto& [size, cost, error] : points) {
    const Vector basis = {1 / error, size / error, size * leadingEach(growth, size) / error};
    for (std::size_t row = 0; row < 3; ++row) {
      values[row] += basis[row] * cost / error;
      for (std::size_t at = 0; at < 3; ++at) matrix[row][at] += basis[row] * basis[at];
    }
  }
  const bool bends = growth.aboveLinear();
  const bool anySign = data == Data::Counts;
  Curve best{.score = std::numeric_limits<double>::infinity()};
  for (const bool hasFixed : {false, true})
    for (const bool hasLinear : {false, true}) {
      const auto [fixed, linear, leading] = solveFor(matrix, values, {hasFixed, hasLinear, bends});
      // Beside a leading term, a negative fixed cost could stand in for a steeper one.
      if (!(bends ? leading > 0 : hasLinear || hasFixed) || (fixed < 0 && (bends || !anySign)) ||
          (linear < 0 && !anySign))
        continue;
      Curve curve{growth, fixed, linear, leading};
      for (const auto& [size, cost, error] : points)
        curve.misses += std::pow((curve.at(size) - cost) / error, 2);
      curve.score = curve.misses + kPriceOfATerm * (hasFixed + hasLinear + bends);
      if (curve.score < best.score) best = curve;
    }
  return best;
}

Curve robustCurve(std::span<const CurvePoint> points, Growth growth, Data data) {
  Curve best = fitCurve(points, growth, data);
  // The last point is the one that matters, and three are needed beside it.
  for (std::size_t at = 0; data == Data::Times && points.size() > 4 && at + 1 < points.size();
       ++at) {
    std::vector<CurvePoint> others(points.begin(), points.end());
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(at));
    Curve curve = fitCurve(others, growth, data);
    curve.score += kDecisiveScore;
    if (curve.score < best.score && curve.at(points[at].size) < points[at].cost) best = curve;
  }
  if (growth.exponent != std::round(growth.exponent))
    best.score += kDecisiveScore / 2; // It is rare.
  return best;
}

} // namespace

double Curve::at(double size) const {
  return fixed + size * (linear + leading * leadingEach(growth, size));
}

Fit bestCurve(std::span<const CurvePoint> points, Data data) {
  const bool counts = data == Data::Counts;
  std::vector<Curve> curves = {robustCurve(points, {Growth::Order::Linear}, data)};
  if (counts) curves.push_back(robustCurve(points, {Growth::Order::NLogN}, data));
  for (int quarters = 5; quarters <= 16; ++quarters)
    if (counts || quarters == 6 || quarters % 4 == 0)
      curves.push_back(robustCurve(points, Growth::power(quarters / 4.0), data));
  std::ranges::sort(curves, {}, &Curve::score);
  // Misses that are larger than the errors allow for make every score less telling.
  const double variance = std::max(1.0, curves[0].misses / static_cast<double>(points.size() - 2));
  // In errors. Those of counts are a guess, and counts are rough in more ways than times are.
  const double allowedMiss = counts ? 4 : 2;
  return {curves[0], points.size(), std::sqrt(variance) < allowedMiss,
          curves[1].score - curves[0].score >= kDecisiveScore * variance};
}

} // namespace luaadv::analysis
