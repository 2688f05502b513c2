#pragma once

#include "adversary/model/prove/abstraction.hpp"

namespace luaadv {

/// T operations cost at most perOperation * T + constant, at every size.
struct LinearBound {
  Rational perOperation;
  Rational constant;
  /// The inductive claim: the cost so far is at most the sum of these times the quantities.
  std::array<Rational, kQuantities> potential;

  /// `7485/2 * T`, for scripts.
  std::string text() const;
  /// `3,742.5 * T`, as exact, for people.
  std::string decimalText() const;
  std::string potentialText() const;
};

struct BoundSearch {
  std::optional<LinearBound> bound;
  bool timedOut = false; ///< Otherwise, no bound means that no linear potential exists.
  std::vector<Query> queries;
};

/// Finds the linear potential that gives the smallest factor, then checks it with queries that do
/// not depend on how it was found.
BoundSearch proveLinearBound(const Game& game, const Budget& budget);

} // namespace luaadv
