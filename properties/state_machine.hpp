// One RapidCheck state machine, whose commands drive both the model and real interpreters.
#pragma once

#include "properties/checked_table.hpp"
#include "properties/machine/extents.hpp"

namespace luaadv {

/// The model has no collector, metatables or presized tables. Of the rest it gets the assignments.
Dialect dialectOfModel(const Rules& rules);

/// Draws a sequence of commands and runs it on `table`, which must be empty, against a
/// std::unordered_map. Call it inside a RapidCheck property.
void runTableCommands(CheckedTable& table);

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
/// The same steps with some numbers changed, and other commands among them.
Trial varyTrial(const Dialect& dialect, const Steps& steps, Random random);

} // namespace luaadv
