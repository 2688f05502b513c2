#pragma once

#include "adversary/analysis/growth.hpp"
#include "adversary/model/prove/potential.hpp"

namespace luaadv::model {

/// What Z3 has proved of every sequence.
class UpperBound {
public:
  UpperBound() = default;
  /// Tries for n, and failing that for n^2. The cost is `nodes` or `work`.
  UpperBound(const Game& game, const Budget& budget);
  /// Tries to improve a bound of n^2 to n log n.
  void tryForNLogN(const Budget& budget);

  std::optional<Growth> growth;
  std::optional<LinearBound> linear;
  bool timedOut = false; ///< Otherwise the abstraction has no proof of the growths that were tried.
  std::vector<Query> queries;

private:
  std::optional<ReachableStates> states_;
};

} // namespace luaadv::model
