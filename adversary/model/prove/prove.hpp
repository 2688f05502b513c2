#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/model/prove/potential.hpp"

namespace luaadv {

/// Is the cost linear in the number of operations?
struct Proof {
  BoundSearch search;
  std::optional<Finding> refutation; ///< A family whose cost per operation grows.

  /// `proved`, `refuted` or `unknown`.
  std::string verdict() const {
    if (search.bound) return "proved";
    return refutation ? "refuted" : "unknown";
  }
};

/// Looks for a proof, and failing that hunts for a refutation. Throws InputError for a cost other
/// than `nodes` and `work`.
Proof prove(const Game& game, const Budget& budget);

} // namespace luaadv
