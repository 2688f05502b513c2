// To prove a bound at every size, a table is reduced to nine numbers (linear.hpp), and each
// operation to one of a list of steps, given as linear conditions on those numbers. The steps allow
// more than a real table can do, which is what makes a bound on them safe:
// - Which keys are present is forgotten. A rehash may pick any array size that is full enough, and
//   that is the same, double or half, or differs at least fourfold.
// - Of "the next power of two", only that it is at most double is kept, and that a hash part above
//   its floor is at least twice that.
// - The numbers range over the reals. What rounding does to a small table is kept in the constants.
#pragma once

#include "adversary/model/problem/problem.hpp"
#include "adversary/model/prove/linear.hpp"

namespace luaadv::model {

/// What earlier rehashes did, as far as the rules `hash-floor`, `read-debt` and `headroom-when`
/// make that matter. Each phase has an invariant and a potential of its own. One linear function
/// could not be tight both for a tiny hash part and for a large one, or both before a read is paid
/// for and after.
struct Phase {
  /// The size of the hash part against the floor, if the rehash applied one, or else against the
  /// largest debt, if the rules have one.
  enum class HashSize : std::uint8_t { NoFloor, AtFloor, AboveFloor, Small, Large };
  /// These two are `Ignored` under rules that do not need them.
  enum class LastRead : std::uint8_t { Ignored, Useful, Wasted };
  enum class Headroom : std::uint8_t { Ignored, Given, Withheld };

  HashSize hashSize = HashSize::NoFloor;
  LastRead lastRead = LastRead::Ignored;
  Headroom headroom = Headroom::Ignored;

  static Phase ofEmptyTable(const Rules& rules);
  /// The phase after a rehash. The parts of `rehash` that are `Ignored` stay as they were.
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
