#include "adversary/model/prove/prove.hpp"

namespace luaadv {

Proof prove(const Game& game, const Budget& budget) {
  if (game.cost != Cost::Nodes && game.cost != Cost::Work)
    throw InputError("prove takes --cost nodes or --cost work");
  Proof proof{proveLinearBound(game, budget.part(0.8)), {}};
  // Most refutations come at once, so a short hunt goes first.
  for (const double share : {0.5, 1.0}) {
    if (proof.search.bound || proof.refutation || budget.expired()) break;
    Budget hunting = budget.part(share);
    if (share < 1) hunting.seconds = std::min(hunting.seconds, 2.5);
    if (share < 1 && budget.evaluations) continue;
    const HuntResult result = hunt(game, hunting);
    if (!result.findings.empty() && result.findings[0].growth.aboveLinear())
      proof.refutation = result.findings[0];
  }
  return proof;
}

} // namespace luaadv
