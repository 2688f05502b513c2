#pragma once

#include "adversary/model/problem/problem.hpp"
#include "adversary/model/prove/linear.hpp"

namespace luaadv::model {

/// What the latest rehashes did. Each phase has an invariant and a potential of its own, since no
/// one linear function is tight both for a hash part that is tiny beside the array part and for one
/// that is not, or both before a read is paid for and after.
struct Phase {
  /// The hash part beside the array part: against the floor if the rehash applied one, or else
  /// against the largest debt if the rules have one.
  enum class HashSize : std::uint8_t { NoFloor, AtFloor, AboveFloor, Small, Large };
  /// These two are `Ignored` under rules that do not need them.
  enum class LastRead : std::uint8_t { Ignored, Useful, Wasted };
  enum class Headroom : std::uint8_t { Ignored, Given, Withheld };

  HashSize hashSize = HashSize::NoFloor;
  LastRead lastRead = LastRead::Ignored;
  Headroom headroom = Headroom::Ignored;

  static Phase ofEmptyTable(const Rules& rules);
  /// After a rehash, whose own phase ignores what it leaves as it was.
  Phase then(Phase rehash) const;
  std::string name() const;
  friend auto operator<=>(Phase, Phase) = default;
};

/// A part that changes its size at least doubles or halves.
enum class Trend : std::uint8_t { Same, Grows, Shrinks };
enum class Part : std::uint8_t { Array, Hash };

struct AbstractStep {
  std::string name;
  Conditions conditions;
  State after = State::unchanged();
  Linear cost;
  std::optional<Phase> phase;    ///< Of a rehash.
  std::array<Trend, 2> trends{}; ///< By Part.
};

/// Generated from the rules: every operation on a full table is one of these steps. The cost is
/// `nodes` or `work`. In the empty table every quantity is 0.
std::vector<AbstractStep> abstractSteps(const Game& game);

/// Conditions on the quantities that may hold in every state of a phase. The prover keeps those
/// that it can prove.
Conditions candidateInvariants(const Rules& rules);

} // namespace luaadv::model
