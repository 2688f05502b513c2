// One RapidCheck state machine, whose commands drive both the model and real interpreters.
#pragma once

#include "properties/checked_table.hpp"
#include "properties/machine/steps.hpp"

namespace luaadv {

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
};

/// It depends on its arguments alone, and may be called from any thread.
Trial drawTrial(const Dialect& dialect, TrialSize size, Random random);

} // namespace luaadv
