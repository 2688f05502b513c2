#pragma once

#include "adversary/layers.hpp"
#include "adversary/support/budget.hpp"

#include <vector>

namespace luaadv::model {

/// The dual simplex method in floating point. Its answers are only hints for Z3, whose exact
/// arithmetic is too slow to search with.
class Simplex {
public:
  using Number = long double;
  using Vector = std::vector<Number>;

  /// Minimizes `costs` * x over x >= 0. No cost is negative.
  explicit Simplex(Vector costs);

  /// Adds the row `factors` * x >= `least`.
  void require(Vector factors, Number least);
  /// False if the rows conflict, or the budget or rounding keeps it from an end. More rows may
  /// follow a true.
  bool solve(const Budget& budget);

  const Vector& values() const { return values_; }
  /// The rows that fix the answer, by their order of adding. After a false, those that conflict.
  std::vector<std::size_t> bindingRows() const;
  /// Whether it is one of the variables that are held at 0.
  bool isHeldAtZero(std::size_t variable) const;

private:
  struct Row {
    Vector factors;
    Number least = 0;
  };
  std::optional<std::size_t> mostViolated() const;
  bool pivotOn(std::size_t row);

  std::vector<Row> rows_; ///< First x >= 0, for each variable.
  Vector values_;
  std::vector<std::size_t> binding_; ///< As many rows as there are variables.
  std::vector<Vector> directions_;   ///< How x moves as the slack of each of those grows...
  Vector prices_;                    ///< ...and what that costs.
  std::optional<std::size_t> conflict_;
};

} // namespace luaadv::model
