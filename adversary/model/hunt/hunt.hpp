// `hunt` on the reference table: finds short Lua programs whose cost grows faster than their
// length. A genetic search (epoch.hpp) and Z3 (cycle_hunt.hpp) look side by side.
#pragma once

#include "adversary/model/hunt/cycle_hunt.hpp"
#include "adversary/model/hunt/finding.hpp"

namespace luaadv::model {

enum class Finders : std::uint8_t { Both, Breeder, Z3 };

struct HuntAim {
  Finders finders = Finders::Both; ///< Z3 takes part only where `whyNoCycles` has no objection.
  std::optional<Growth> enough;    ///< The search ends with the first family that has it.
};

struct HuntResult {
  /// Worst first, one for each cause and one more for strings that collide. If none is above
  /// linear, the costliest linear one that was bred.
  std::vector<Finding> findings;
  bool leadsLeft = false; ///< A program seemed to be above linear, and the time ran out.
  std::uint64_t evaluations = 0;
  std::optional<CycleHunt> cycles; ///< If Z3 took part.
};

/// Searches over programs, from nothing. An evaluation is the fitness of one bred program.
HuntResult hunt(const Game& game, const Budget& budget, HuntAim aim = {});

} // namespace luaadv::model
