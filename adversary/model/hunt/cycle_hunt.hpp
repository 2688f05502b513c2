#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "adversary/model/hunt/polish.hpp"

#include <set>

namespace luaadv::model {

/// Why Z3 cannot look for cycles in this game, if it cannot.
std::optional<std::string> whyNoCycles(const Game& game);

struct CycleHunt {
  std::vector<Suspect> suspects;   ///< Quadratic on a ladder; one for each cause.
  std::vector<Program> nearMisses; ///< For cycles that no choice of keys has followed.
  std::map<Cause, CycleProof> proofs;
  std::set<Cause> met; ///< Those of which Z3 gave a cycle.
  std::uint64_t cycles = 0;
  /// With up to so many rehashes, there is no cycle of a cause that was not met.
  std::size_t rehashesExhausted = 0;
};

/// Asks for cycles until there is none of a new cause, or `wants` says no to all. That is
/// asked again after each cycle, with what there is so far.
CycleHunt huntCycles(const Game& game, const Budget& budget,
                     const std::function<bool(Cause, const CycleHunt&)>& wants);

} // namespace luaadv::model
