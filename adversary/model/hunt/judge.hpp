// Scores the programs of the hunt: quickly at small sizes, and with care on a ladder.
#pragma once

#include "adversary/programs/game.hpp"
#include "adversary/programs/repertoire.hpp"
#include "adversary/programs/run.hpp"

namespace luaadv::model {

/// A quick look at a program, at three small sizes.
struct Fitness {
  Cause cause = Cause::FullHash; ///< The one whose cost rises most.
  double rise = 0;               ///< The smaller of the two rises in cost per operation.
  double perOperation = 0;
  bool oneCause = false;
};

/// What a ladder of larger sizes says about a program.
struct Judgement {
  Growth growth;
  Cause cause = Cause::FullHash;
  double perOperation = 0; ///< The least on the ladder: a lucky size earns nothing.
  bool oneCause = false;
};

class Judge {
public:
  /// When `budget` ends, a long run is cut short.
  Judge(const Game& game, Repertoire repertoire, Budget budget = {});
  explicit Judge(const Game& game) : Judge(game, Repertoire::ofModel(game)) {}

  /// `zoom` multiplies the sizes, for effects too faint for the smallest.
  Fitness fitness(const Program& program, std::int64_t zoom = 1) const;
  /// The smaller factor by which the cost per operation rises at two doublings of a small n.
  double leastRise(const Program& program) const;
  Judgement judgement(const Program& program) const;
  /// The ladder on which a finding's Lua text must show its growth before it is reported.
  LadderPlan finalLadder(const Program& program) const;
  Judgement judgementOf(const CountLadder& ladder) const;

  /// Where a judgement's ladder starts.
  std::int64_t firstSize(const Program& program) const;
  /// The same judge for other programs.
  Judge with(Repertoire repertoire) const { return {game_, std::move(repertoire), budget_}; }
  const Game& game() const { return game_; }
  const Repertoire& repertoire() const { return repertoire_; }

private:
  /// Whether it has operations, and no kind of key that the repertoire leaves out.
  bool admits(const Program& program) const;
  LadderPlan trialLadder(const Program& program) const;

  Game game_;
  Repertoire repertoire_;
  Budget budget_;
  std::int64_t grain_; ///< Below this size, a fraction in the rules rounds to nothing.
};

} // namespace luaadv::model
