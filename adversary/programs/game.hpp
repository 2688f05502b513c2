#pragma once

#include "adversary/layers.hpp"
#include "core/costs.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

namespace luaadv::programs {

enum class Space : std::uint8_t { Churn, Insert, Permutation };
inline constexpr std::array<std::string_view, 3> kSpaceNames = {"churn", "insert", "permutation"};

/// A question for an adversary: the rules of the table, the operations that it may use, and the
/// cost that it maximizes.
struct Game {
  Rules rules;
  Space space = Space::Churn;
  Cost cost = Cost::Work;
};

/// `work on 5.4, churn`
inline std::string describeGame(const Game& game) {
  return nameOf(kCostNames, game.cost) + " on " + describeRules(game.rules) + ", " +
         nameOf(kSpaceNames, game.space);
}

} // namespace luaadv::programs
