#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/real/check/measure.hpp"

namespace luaadv {

/// A finding, held to a real interpreter.
struct Confirmation {
  std::string interpreter;
  Measurement measurement;
  bool confirmed = false;
  std::string evidence; ///< What the verdict rests on, in a few words.
};

Confirmation confirmOn(const Interpreter& lua, const Finding& finding, const Game& game);

/// An interpreter on PATH, under a usual name, that behaves as `rules` say.
std::optional<Interpreter> matchingInterpreter(const Rules& rules, ChildLimits limits);

} // namespace luaadv
