// Runs a finding of the model on a real interpreter. It is confirmed if its time or its counts grow
// there as they should. An n log n may be too faint for both, and then it is enough that every
// rehash is as modelled.
#pragma once

#include "adversary/programs/game.hpp"
#include "adversary/programs/program.hpp"
#include "adversary/real/measure/measure.hpp"

namespace luaadv::real {

struct Confirmation {
  std::string interpreter;
  Measurement measurement;
  bool confirmed = false;
  std::string evidence; ///< What the verdict rests on, in a few words.
};

/// For a program that has this growth on the model.
Confirmation confirmOn(const Interpreter& lua, const Program& program, Growth growth,
                       const Game& game);

/// An interpreter on PATH, under a usual name, that behaves as `rules` say.
std::optional<Interpreter> matchingInterpreter(const Rules& rules, const ChildLimits& limits);

} // namespace luaadv::real
