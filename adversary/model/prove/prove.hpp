#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/model/prove/upper_bound.hpp"

namespace luaadv::model {

/// How does the worst cost grow with the number of operations?
struct Proof {
  UpperBound upper;
  std::optional<Finding> refutation; ///< A family whose cost per operation grows.
  /// Of n^2 on the counts of keys. Real keys follow it only if the refutation has it too.
  std::optional<CycleProof> cycle;

  /// Whether it is linear: `proved`, `refuted` or `unknown`.
  std::string verdict() const {
    if (upper.linear) return "proved";
    return refutation ? "refuted" : "unknown";
  }
  /// What real keys are known to reach. Plain inserts are linear.
  Growth lower() const { return refutation ? refutation->growth : Growth{Growth::Order::Linear}; }
  bool lowerIsProved() const { return !refutation || refutation->cycle; }
  /// If the two sides meet.
  std::optional<Growth> growthClass() const {
    return upper.growth == lower() ? upper.growth : std::nullopt;
  }
};

/// Throws InputError for a cost other than `nodes` and `work`, as `prove` does.
void requireProvable(Cost cost);

Proof prove(const Game& game, const Budget& budget);

} // namespace luaadv::model
