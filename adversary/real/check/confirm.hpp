#pragma once

#include "adversary/programs/game.hpp"
#include "adversary/programs/program.hpp"
#include "adversary/real/measure/measure.hpp"

namespace luaadv::real {

/// A finding, held to a real interpreter.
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
