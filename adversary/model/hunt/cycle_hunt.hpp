// Z3's part in the hunt: it finds cycles (cycles/cycle.hpp), proves them, and looks for real keys
// that follow them.
#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "adversary/model/hunt/polish.hpp"

#include <set>

namespace luaadv::model {

/// Why Z3 cannot look for cycles in this game, if it cannot.
std::optional<std::string> whyNoCycles(const Game& game);

struct CycleHunt {
  std::vector<Suspect> suspects;   ///< Programs that are quadratic, one for each cause.
  std::vector<Program> nearMisses; ///< Programs for the cycles that no real keys have followed.
  std::map<Cause, CycleProof> proofs;
  std::set<Cause> met; ///< The causes for which Z3 found a cycle.
  std::uint64_t cycles = 0;
  /// No cycle of another cause has this many rehashes or fewer.
  std::size_t rehashesExhausted = 0;
};

/// Asks for cycles until there is none of a new cause, or `wants` refuses every cause that is left.
/// `wants` is asked again after each cycle.
CycleHunt huntCycles(const Game& game, const Budget& budget,
                     const std::function<bool(Cause, const CycleHunt&)>& wants);

} // namespace luaadv::model
