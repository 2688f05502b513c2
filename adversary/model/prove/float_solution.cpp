#include "adversary/model/prove/float_solution.hpp"

#include "adversary/model/prove/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace luaadv::model {
namespace {

using Number = Simplex::Number;
using Vector = Simplex::Vector;

/// Beside the factor, the constant hardly counts. The other unknowns count still less, and only
/// so that the answer is unique and has few terms.
constexpr Number kPriceOfConstant = 1e-6L;
constexpr Number kPriceOfWeight = 1e-10L;
/// An obligation that fails by less than this share of its terms may do so by rounding alone.
constexpr Number kRoundingShare = 1e-11L;
/// It takes some tens.
constexpr int kMostRounds = 300;

Vector coordinatesOf(const Linear& linear) {
  Vector coordinates(linear.factors.begin(), linear.factors.end());
  coordinates.push_back(static_cast<Number>(linear.constant));
  return coordinates;
}

Number valueAt(const Linear& linear, const Vector& point) {
  return std::inner_product(linear.factors.begin(), linear.factors.end(), point.begin(),
                            static_cast<Number>(linear.constant) * point.back());
}

/// The simplex method has no negative variables, so an unknown is the difference of two.
Number valueOf(Unknown unknown, const Vector& halves) {
  return halves[2 * unknown] - halves[2 * unknown + 1];
}

/// The edge on which the obligation is least, if it fails there, and a point on that edge.
std::optional<std::pair<ConeEdge, Vector>> failingEdge(const Obligation& obligation,
                                                       const Vector& halves) {
  Vector slope = coordinatesOf(obligation.amount.known);
  Vector size(slope.size());
  for (const auto& [unknown, factor] : obligation.amount.weighted) {
    const Vector part = coordinatesOf(factor);
    for (std::size_t at = 0; at < slope.size(); ++at) {
      slope[at] += valueOf(unknown, halves) * part[at];
      size[at] += std::abs(valueOf(unknown, halves) * part[at]);
    }
  }
  // On a section of the cone the coordinates add up to 1, so a shift of all costs changes nothing.
  Vector costs = slope;
  for (Number& cost : costs) cost -= std::ranges::min(slope);
  Simplex section(costs);
  for (const Linear& premise : obligation.premises) section.require(coordinatesOf(premise), 0);
  section.require(Vector(slope.size(), 1), 1);
  section.require(Vector(slope.size(), -1), -1);
  if (!section.solve({})) return std::nullopt;
  const Vector& point = section.values();
  const auto at = [&](const Vector& factors) {
    return std::inner_product(factors.begin(), factors.end(), point.begin(), Number{});
  };
  if (at(slope) >= -kRoundingShare * at(size)) return std::nullopt;

  ConeEdge edge{.tightPremises = section.bindingRows()};
  std::erase_if(edge.tightPremises,
                [&](std::size_t row) { return row >= obligation.premises.size(); });
  for (std::size_t index = 0; index < point.size(); ++index)
    edge.isZero[index] = section.isHeldAtZero(index) || point[index] == 0;
  return std::pair{edge, point};
}

Vector pricesOfHalves(std::size_t unknowns) {
  Vector prices(2 * unknowns);
  for (std::size_t at = 0; at < prices.size(); ++at) // No two alike, so that there are no ties.
    prices[at] = kPriceOfWeight * std::log(static_cast<Number>(prices.size() + at));
  prices[2 * kFactor] = 1;
  prices[2 * kConstant] = kPriceOfConstant;
  return prices;
}

} // namespace

FloatSolution solveInFloats(std::span<const Obligation> obligations, std::size_t unknowns,
                            const Budget& budget) {
  Simplex program(pricesOfHalves(unknowns));
  std::vector<ConeEdge> edges;
  const auto require = [&](const Amount& amount, const Vector& point) {
    Vector row(2 * unknowns);
    Vector size(2 * unknowns);
    for (const auto& [unknown, factor] : amount.weighted) {
      row[2 * unknown] += valueAt(factor, point);
      size[2 * unknown] += std::abs(valueAt(factor, point));
    }
    for (Unknown unknown = 0; unknown < unknowns; ++unknown) {
      if (std::abs(row[2 * unknown]) < kRoundingShare * size[2 * unknown]) row[2 * unknown] = 0;
      if (unknown > kConstant) row[2 * unknown + 1] = -row[2 * unknown];
    }
    program.require(std::move(row), -valueAt(amount.known, point));
  };

  FloatSolution result;
  Vector lastValues;
  for (int round = 0;
       round < kMostRounds && !result.solved && !budget.expired() && program.solve(budget);
       ++round) {
    result.solved = true;
    // Edges that move nothing fail by rounding alone, and would come up again and again.
    if (std::exchange(lastValues, program.values()) == program.values()) break;
    for (std::size_t at = 0; at < obligations.size(); ++at)
      if (auto failure = failingEdge(obligations[at], program.values())) {
        failure->first.obligation = at;
        edges.push_back(failure->first);
        require(obligations[at].amount, failure->second);
        result.solved = false;
      }
  }
  for (const std::size_t row : program.bindingRows()) result.binding.push_back(edges[row]);
  for (Unknown unknown = 0; unknown < unknowns; ++unknown)
    if (program.isHeldAtZero(2 * unknown) && program.isHeldAtZero(2 * unknown + 1))
      result.zeros.push_back(unknown);
  return result;
}

} // namespace luaadv::model
