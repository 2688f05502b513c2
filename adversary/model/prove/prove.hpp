// `prove`: bounds the worst case of a set of rules from above (upper_bound.hpp), and from below by
// a hunt for a slow family.
#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/model/prove/upper_bound.hpp"

namespace luaadv::model {

/// How does the worst cost grow with the number of operations?
struct Proof {
  UpperBound upper;
  std::optional<Finding> refutation; ///< A family whose cost per operation grows.
  /// A proof of n^2 on the counts of keys. It holds for real keys only if `refutation` has it too.
  std::optional<CycleProof> cycle;

  /// Whether it is linear: `proved`, `refuted` or `unknown`.
  std::string verdict() const {
    if (upper.linear) return "proved";
    return refutation ? "refuted" : "unknown";
  }
  /// What real keys are known to reach. Plain inserts are linear.
  Growth lower() const { return refutation ? refutation->growth : Growth{Growth::Order::Linear}; }
  bool lowerIsProved() const { return !refutation || refutation->cycle; }
  /// The exact growth, if the upper and the lower bound meet.
  std::optional<Growth> growthClass() const {
    return upper.growth == lower() ? upper.growth : std::nullopt;
  }
};

/// Throws InputError for a cost other than `nodes` and `work`, as `prove` does.
void requireProvable(Cost cost);

Proof prove(const Game& game, const Budget& budget);

} // namespace luaadv::model
