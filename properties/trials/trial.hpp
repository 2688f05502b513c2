// Generates the test programs of `verify`. A *trial* is one such program, as a list of *steps*
// (steps.hpp), each of which does one thing to a table. A *command* (commands.hpp) is a few steps
// that aim at one corner of a table's code. The Reference (reference.hpp) says what each step must
// give by Lua's manual, and adversary/real/verify writes the steps as Lua with those answers.
#pragma once

#include "properties/situations.hpp"
#include "properties/trials/extents.hpp"

namespace luaadv::properties {

/// The model has no collector, metatables or presized tables. Of the rest it gets the assignments.
Dialect dialectOfModel(const Rules& rules);

struct TrialSize {
  int commands = 0; ///< At most.
  int longestLoop = 0;
};

/// The steps of a sequence of commands, for a table in another process.
struct Trial {
  Steps steps;
  Situations situations;
  Pairs pairs;
  std::optional<Extent> extent;
};

/// It depends on its arguments alone, and may be called from any thread.
Trial drawTrial(const Dialect& dialect, TrialSize size, Random random);
/// A few crossings, the first of which meets `aim` unless the dialect avoids that.
Trial drawTrial(const Dialect& dialect, Pair aim, Random random);
Trial drawTrial(const Dialect& dialect, Extent aim, Random random);
/// Brings the table and the collector into some state, and then makes the call.
Trial drawTrial(const Dialect& dialect, const CallForm& form, Random random);
/// The same steps with some numbers changed, and other commands among them.
Trial varyTrial(const Dialect& dialect, const Steps& steps, Random random);

} // namespace luaadv::properties
