#pragma once

#include "adversary/model/problem/problem.hpp"
#include "adversary/model/prove/linear.hpp"

namespace luaadv {

/// What sized the hash part at the last rehash. Each phase has an invariant and a potential of its
/// own, since no one linear function is tight both for a hash part that is tiny beside the array
/// part and for one that is not.
enum class Phase : std::uint8_t { NoFloor, AtFloor, AboveFloor };
inline constexpr std::array<std::string_view, 3> kPhaseNames = {"no floor", "at the floor",
                                                                "above the floor"};

/// A part that changes its size at least doubles or halves.
enum class Trend : std::uint8_t { Same, Grows, Shrinks };
enum class Part : std::uint8_t { Array, Hash };

struct AbstractStep {
  std::string name;
  Conditions conditions;
  State after = State::unchanged();
  Linear cost;
  std::optional<Phase> phase;    ///< None if it stays.
  std::array<Trend, 2> trends{}; ///< By Part.
};

/// Generated from the rules: every operation on a full table is one of these steps. The cost is
/// `nodes` or `work`. The empty table is in the first phase, with every quantity 0.
std::vector<AbstractStep> abstractSteps(const Game& game);

/// Conditions on the quantities that may hold in every state of a phase. The prover keeps those
/// that it can prove.
Conditions candidateInvariants(const Rules& rules);

} // namespace luaadv
