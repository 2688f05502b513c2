#include "adversary/model/prove/simplex.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace luaadv::model {
namespace {

/// A sum that is below this share of its terms is taken for 0. It leaves six of the nineteen
/// digits for the errors that add up.
constexpr Simplex::Number kNoise = 1e-13L;
/// No fraction in the rules calls for more, so a step that goes further has divided by noise.
constexpr Simplex::Number kLargestValue = 1e12L;
/// It takes a few for each row, unless ties make it go round in a circle.
constexpr std::size_t kMostPivotsPerRow = 50;

Simplex::Number cleanedSum(Simplex::Number a, Simplex::Number b) {
  return std::abs(a + b) <= kNoise * std::abs(a) ? 0 : a + b;
}

Simplex::Number cleanedProduct(const Simplex::Vector& a, const Simplex::Vector& b,
                               Simplex::Number sum = 0) {
  Simplex::Number size = std::abs(sum);
  for (std::size_t at = 0; at < a.size(); ++at) {
    sum += a[at] * b[at];
    size += std::abs(a[at] * b[at]);
  }
  return std::abs(sum) <= kNoise * size ? 0 : sum;
}

} // namespace

Simplex::Simplex(Vector costs)
    : values_(costs.size()), binding_(costs.size()), prices_(std::move(costs)) {
  std::iota(binding_.begin(), binding_.end(), 0);
  for (const std::size_t variable : binding_) {
    directions_.emplace_back(values_.size())[variable] = 1;
    rows_.push_back({directions_.back(), 0});
  }
}

void Simplex::require(Vector factors, Number least) {
  const Number length = std::sqrt(cleanedProduct(factors, factors));
  if (length > 0) {
    for (Number& factor : factors) factor /= length;
    least /= length;
  }
  rows_.push_back({std::move(factors), least});
}

bool Simplex::solve(const Budget& budget) {
  for (std::size_t pivots = 0; pivots < kMostPivotsPerRow * rows_.size(); ++pivots) {
    conflict_ = mostViolated();
    if (!conflict_) return true;
    if (budget.expired() || !pivotOn(*conflict_)) break;
  }
  return false;
}

std::optional<std::size_t> Simplex::mostViolated() const {
  std::optional<std::size_t> worst;
  Number worstSlack = 0;
  std::vector<bool> binds(rows_.size());
  for (const std::size_t row : binding_) binds[row] = true;
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    if (binds[row]) continue;
    const Number slack = row < values_.size()
                             ? values_[row]
                             : cleanedProduct(rows_[row].factors, values_, -rows_[row].least);
    if (slack < worstSlack) std::tie(worst, worstSlack) = std::pair{row, slack};
  }
  return worst;
}

/// Meets the row by loosening the binding row that does so at the lowest price.
bool Simplex::pivotOn(std::size_t row) {
  const auto& [factors, least] = rows_[row];
  const Number shortfall = -cleanedProduct(factors, values_, -least);
  Vector gains;
  const auto isNoise = [&](std::size_t at) {
    return std::ranges::any_of(directions_[at], [&](Number step) {
      return std::abs(step) * shortfall > kLargestValue * gains[at];
    });
  };
  std::optional<std::size_t> loosened;
  for (std::size_t at = 0; at < directions_.size(); ++at) {
    gains.push_back(cleanedProduct(factors, directions_[at]));
    if (gains[at] > 0 &&
        (!loosened || prices_[at] * gains[*loosened] < prices_[*loosened] * gains[at]) &&
        !isNoise(at))
      loosened = at;
  }
  if (!loosened) return false;
  Vector& along = directions_[*loosened];
  for (Number& step : along) step /= gains[*loosened];
  prices_[*loosened] /= gains[*loosened];
  const auto move = [&](Vector& point, Number distance) {
    for (std::size_t at = 0; at < point.size(); ++at)
      point[at] = cleanedSum(point[at], distance * along[at]);
  };
  move(values_, shortfall);
  for (std::size_t at = 0; at < directions_.size(); ++at) {
    if (at == *loosened || gains[at] == 0) continue;
    move(directions_[at], -gains[at]);
    prices_[at] = std::max<Number>(0, prices_[at] - gains[at] * prices_[*loosened]);
  }
  binding_[*loosened] = row;
  return true;
}

std::vector<std::size_t> Simplex::bindingRows() const {
  std::vector<std::size_t> rows = binding_;
  if (conflict_) rows.push_back(*conflict_);
  std::erase_if(rows, [&](std::size_t row) { return row < values_.size(); });
  for (std::size_t& row : rows) row -= values_.size();
  return rows;
}

bool Simplex::isHeldAtZero(std::size_t variable) const {
  return std::ranges::count(binding_, variable) > 0;
}

} // namespace luaadv::model
