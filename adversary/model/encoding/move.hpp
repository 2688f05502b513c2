// A *move* is all the operations from one rehash up to and including the next. Between two rehashes
// their order changes no cost, so a move gives only how many keys are inserted and deleted in each
// band (scale.hpp). Z3 then needs one step for each rehash, and not one for each operation.
#pragma once

#include "adversary/model/encoding/rehash.hpp"
#include "adversary/model/problem/realize.hpp"

namespace luaadv::model {

/// A table just after a rehash, or the empty one.
struct Moment {
  Shape shape;
  Counts live;
  Int usedNodes;
  Int debt;

  Bool operator==(const Moment& other) const;
};

/// A move with values, as Z3 chose them.
struct PlayedMove {
  std::vector<std::int64_t> gained; ///< For each band, before the last operation. May be negative.
  std::int64_t wasted = 0;
  std::size_t newKey = 0;
  bool newKeyIsNil = false;
  ShapeIndex after;
};

/// A move as variables, for Z3 to choose.
struct Move {
  Counts inserted;
  Counts deleted;
  Int wasted;               ///< Free nodes that it turns into tombstones.
  std::vector<Bool> newKey; ///< The band of the key that finds no free node.
  Bool newKeyIsNil;
  Shape after;

  static Move some(Script& script, const Scale& scale, const std::string& name);
  static Move of(const Scale& scale, const PlayedMove& played);
  PlayedMove in(const Solution& solution) const;
};

struct MoveTerms {
  RehashTerms rehash;
  Moment after;
  Int operations;
  Int deletes;
  Int reused;    ///< Inserts that have to land on tombstones.
  Bool possible; ///< Whether it can be made, and ends as it says.

  /// For `calls`, this includes the move's own inserts.
  Int cost(Cost cost) const;
};

/// The effect of `move`. It asserts nothing in the script, so the caller may require `possible` or
/// its opposite.
MoveTerms encodeMove(Script& script, const Scale& scale, const Moment& before, const Move& move);

/// The keys that a rehash is to find, and the operation that causes it.
struct Goal {
  Census present{};
  Batch last;
};

/// Needs a Scale whose sizes are constants. It updates `live` from the keys before the move to
/// those after it.
Goal goalOf(const Scale& scale, const PlayedMove& move, std::vector<std::int64_t>& live);

/// The fewest operations that take `table` through the rehash of `goal`, if there are any. Then
/// it is performed on `table`.
std::optional<Plan> playTowards(const Rules& rules, CountTable& table, const Goal& goal);

} // namespace luaadv::model
