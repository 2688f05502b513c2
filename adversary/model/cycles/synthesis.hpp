#pragma once

#include "adversary/model/cycles/cycle.hpp"

#include <set>

namespace luaadv::model {

/// Asks Z3 for a table and a few operations that return to it, at a cost in proportion to its
/// size. It knows the rules, and no cycle. It keeps references to both arguments.
class CycleSynthesis {
public:
  CycleSynthesis(const Game& game, Solver& solver);
  ~CycleSynthesis();

  /// One of the plainest with the fewest rehashes, and not one given before. None if there is no
  /// more within the limits of tuning.hpp. Throws OutOfTime.
  std::optional<Cycle> next();
  void exclude(Cause cause) { excluded_.insert(cause); }
  /// With up to so many rehashes, no cycle is left.
  std::size_t rehashesExhausted() const { return exhausted_; }

private:
  class Question;

  const Game& game_;
  Solver& solver_;
  std::set<Cause> excluded_;
  std::size_t exhausted_ = 0;
  std::unique_ptr<Question> question_;
};

} // namespace luaadv::model
