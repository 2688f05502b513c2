#pragma once

#include "adversary/model/encoding/move.hpp"

namespace luaadv::model {

/// Moves that end with the table that they start from.
struct Turn {
  std::vector<std::int64_t> live; ///< In each band, at the start.
  std::vector<PlayedMove> moves;
};

/// Moves from some keys, with the sizes that the last move gives, and the debt that it leaves if it
/// reads the array part. A turn can be made to end with any read that it has; with none, its array
/// part is empty.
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

// These take a scale of numbers.

/// The operations of one turn, if it is one at this scale.
std::optional<Plan> planOfTurn(const Scale& scale, const Turn& turn);

struct Lasso {
  Plan wayIn; ///< From the empty table to some moment of a turn...
  Plan turn;  ///< ...and from there once round.
};
/// It inserts the keys that one of the rehashes finds, and makes the moves until the table has the
/// turn's sizes too. Nothing if it never has.
std::optional<Lasso> lassoOf(const Scale& scale, const Turn& turn);

} // namespace luaadv::model
