// A *turn* is a few moves (encoding/move.hpp) that end with the table that they started from. Here
// it is as numbers, as a formula, and as operations.
#pragma once

#include "adversary/model/encoding/move.hpp"

namespace luaadv::model {

struct Turn {
  std::vector<std::int64_t> live; ///< In each band, at the start.
  std::vector<PlayedMove> moves;
};

/// A turn as a formula. It starts with the sizes that its last move gives, and with the debt that
/// this move leaves if it reads the array part. That loses no turn: one can be rotated to end with
/// any read that it has, and if it has none, its array part is empty.
struct TurnTerms {
  Counts live;
  std::vector<Move> moves;
  std::vector<MoveTerms> steps;
  Bool returns; ///< Whether each is possible, and they end where they start.

  TurnTerms(Script& script, const Scale& scale, Counts keys, std::vector<Move> chosen);
  /// Any turn of so many moves.
  static TurnTerms some(Script& script, const Scale& scale, std::size_t length);

  Int operations() const;
  Int cost(Cost cost) const;
  Turn in(const Solution& solution) const;
};

// These two need a Scale whose sizes are constants.

/// The operations of one turn, if it is one at this scale.
std::optional<Plan> planOfTurn(const Scale& scale, const Turn& turn);

struct Lasso {
  Plan wayIn; ///< From the empty table to some moment of a turn...
  Plan turn;  ///< ...and from there once round.
};
/// The way into a turn: it inserts the keys that one of the turn's rehashes finds, and makes the
/// turn's moves until the table has its sizes too. Nothing if it never does.
std::optional<Lasso> lassoOf(const Scale& scale, const Turn& turn);

} // namespace luaadv::model
