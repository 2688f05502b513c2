#pragma once

#include "adversary/model/cycles/cycle.hpp"

#include <set>

namespace luaadv::model {

/// Asks Z3 for a cycle: a table, and a few operations that return to it at a cost in proportion to
/// its size. Z3 is given the rules, and no known cycle. It keeps references to both arguments.
class CycleSynthesis {
public:
  CycleSynthesis(const Game& game, Solver& solver);
  ~CycleSynthesis();

  /// A new cycle, as simple as can be and with the fewest rehashes. None if there is no other
  /// within the limits of tuning.hpp. Throws OutOfTime.
  std::optional<Cycle> next();
  void exclude(Cause cause) { excluded_.insert(cause); }
  /// Z3 has shown that no other cycle has this many rehashes or fewer.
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
