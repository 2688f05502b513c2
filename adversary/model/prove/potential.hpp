// The three kinds of upper bound. Each is a set of functions that are linear in each phase:
// - n: a *potential*, which rises by at least each step's cost and is at most c * T + d.
// - n^2: no part is larger than a multiple of T, and so no rehash costs more.
// - n log n: that bound leaves each part O(log T) possible sizes. The potential gets one more
//   function for each such size, which pays when the part passes it.
//
// c is about the smallest that such a potential gives, and not the true worst case. Half of it can
// be lost, since a linear function cannot let a later delete help to pay for a rehash.
#pragma once

#include "adversary/model/prove/invariant.hpp"

namespace luaadv::model {

/// T operations cost at most perOperation * T + constant, at every size.
struct LinearBound {
  Rational perOperation;
  Rational constant;
  /// The inductive claim: the cost so far is at most this.
  std::string potential;

  /// `7485/2 * T`, for scripts.
  std::string text() const;
  /// `3,742.5 * T`, for people.
  std::string decimalText() const;
};

// Each of these gives nothing if the abstraction has no proof of its kind. A proof is checked with
// queries that do not depend on how it was found, and those are added to `queries`.

/// Finds the linear potential that gives the smallest factor.
std::optional<LinearBound> linearBound(const ReachableStates& states, Solver& solver,
                                       std::vector<Query>& queries);
/// That T operations cost O(T log T), given that no part outgrows a multiple of T.
bool hasLogarithmicPotential(const ReachableStates& states, Solver& solver,
                             std::vector<Query>& queries);
/// That no part outgrows a multiple of T. A rehash costs no more than its sizes, so T operations
/// cost O(T^2).
bool hasLinearSizes(const ReachableStates& states, Solver& solver, std::vector<Query>& queries);

} // namespace luaadv::model
