#include "adversary/model/growth/growth.hpp"

#include "core/case/numbers.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <vector>

namespace luaadv {
namespace {

constexpr std::size_t kFewestPoints = 4;
constexpr std::size_t kPointsJudged = 7;

double meanOf(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The last three rises each exceed the one before by about the same factor.
std::optional<Growth> asPower(std::span<const double> rises, double lastPerOperation,
                              double doublingsPerStep) {
  rises = rises.last(3);
  if (std::ranges::min(rises) <= 0 || rises[2] < 0.1 * lastPerOperation) return std::nullopt;
  const double earlier = std::log2(rises[1] / rises[0]) / doublingsPerStep;
  const double later = std::log2(rises[2] / rises[1]) / doublingsPerStep;
  if (std::min(earlier, later) < 0.22 || std::abs(earlier - later) > 0.45) return std::nullopt;
  return Growth::power(1 + (earlier + later) / 2);
}

bool risesSteadily(std::span<const double> rises, double lastPerOperation) {
  const double mean = meanOf(rises);
  const double drift = meanOf(rises.last(rises.size() / 2)) - meanOf(rises.first(rises.size() / 2));
  return mean > 0.004 * lastPerOperation && std::ranges::min(rises) > 0.4 * mean &&
         std::ranges::max(rises) < 1.7 * mean && std::abs(drift) < 0.25 * mean;
}

bool levelsOff(std::span<const double> perOperation, std::span<const double> rises) {
  const std::size_t half = perOperation.size() / 2;
  const auto lastRises = rises.last(3);
  if (std::ranges::min(lastRises) > 0.004 * perOperation.back())
    return lastRises[1] < 0.7 * lastRises[0] && lastRises[2] < 0.7 * lastRises[1];
  return std::ranges::max(perOperation.last(half)) <=
         1.15 * std::ranges::max(perOperation.first(perOperation.size() - half));
}

} // namespace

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

Growth classifyGrowth(std::span<const GrowthPoint> points) {
  points = points.last(std::min(points.size(), kPointsJudged));
  if (points.size() < kFewestPoints || points[0].operations <= 0) return {};
  std::vector<double> perOperation = {points[0].perOperation()};
  std::vector<double> rises;
  double doublings = 0;
  for (std::size_t at = 1; at < points.size(); ++at) {
    doublings = std::log2(points[at].operations / points[at - 1].operations);
    if (!(doublings > 0.25)) return {};
    perOperation.push_back(points[at].perOperation());
    rises.push_back((perOperation[at] - perOperation[at - 1]) / doublings);
  }
  if (const auto power = asPower(rises, perOperation.back(), doublings)) return *power;
  if (risesSteadily(rises, perOperation.back())) return {Growth::Shape::NLogN};
  return {levelsOff(perOperation, rises) ? Growth::Shape::Linear : Growth::Shape::Unclear};
}

std::optional<Growth> recurringPower(std::span<const GrowthPoint> points) {
  constexpr std::size_t kLongestPeriod = 3;
  constexpr double kLeastExponent = 1.6;    // Halfway from what a cache can do to a square.
  constexpr double kLeastOfOnePeriod = 1.3; // One size may have run at half speed.
  constexpr double kDeepestDip = 0.5;
  const auto exponent = [&](std::size_t from, std::size_t to) {
    return std::log(points[to].cost / points[from].cost) /
           std::log(points[to].operations / points[from].operations);
  };
  for (std::size_t period = 2; period <= kLongestPeriod; ++period)
    for (std::size_t back = 1; back <= period && back + 2 * period <= points.size(); ++back) {
      const std::size_t top = points.size() - back;
      const std::size_t middle = top - period;
      const double weakest = std::min(exponent(middle - period, middle), exponent(middle, top));
      if (std::isfinite(weakest) && weakest >= kLeastOfOnePeriod &&
          exponent(middle - period, top) >= kLeastExponent &&
          points[middle + 1].perOperation() < kDeepestDip * points[middle].perOperation())
        return Growth::power(std::max(2.0, std::round(weakest)));
    }
  return std::nullopt;
}

} // namespace luaadv
