#pragma once

#include "adversary/model/search/problem.hpp"

namespace luaadv {

/// The numbers that a table is reduced to, for proofs that hold at every size.
enum class Quantity : std::uint8_t {
  Array,
  Hash,
  ArrayKeys,
  LiveNodes,
  Tombstones,
  Deletes, ///< Since the array part was last read.
  Operations,
};
inline constexpr std::array<std::string_view, 7> kQuantityNames = {
    "array", "hash", "array_keys", "live_nodes", "tombstones", "deletes", "operations"};
inline constexpr std::size_t kQuantities = kQuantityNames.size();

/// What only a rehash has: the keys it counts for each part, and the nodes that each rule asks for.
enum class Scratch : std::uint8_t { HashKeys, ArrayKeys, Asked, Floor };
/// The quantities before a step, the same after it, then the scratch values.
inline constexpr std::size_t kStepVariables = 2 * kQuantities + 4;
using StepValues = std::array<std::int64_t, kStepVariables>;

/// A linear expression over the variables of a step.
struct Linear {
  StepValues factors{};
  std::int64_t constant = 0;

  Linear(std::int64_t number = 0) : constant(number) {} // Implicit: numbers are expressions.
  static Linear before(Quantity quantity) { return variable(static_cast<std::size_t>(quantity)); }
  static Linear after(Quantity quantity) {
    return variable(kQuantities + static_cast<std::size_t>(quantity));
  }
  static Linear scratch(Scratch value) {
    return variable(2 * kQuantities + static_cast<std::size_t>(value));
  }
  static Linear variable(std::size_t index);

  std::int64_t at(const StepValues& values) const;
  /// The same expression over the quantities after the step.
  Linear advanced() const;
};
Linear operator+(Linear a, const Linear& b);
Linear operator*(std::int64_t factor, Linear a);
inline Linear operator-(const Linear& a, const Linear& b) { return a + -1 * b; }

/// Expressions that are all at least zero.
using Conditions = std::vector<Linear>;

struct AbstractStep {
  std::string name;
  Conditions conditions;
  Linear cost;
};

/// Generated from the rules: every operation on a full table is one of these steps. The cost is
/// `nodes` or `work`.
std::vector<AbstractStep> abstractSteps(const Game& game);

/// Conditions on the quantities that may hold in every state. The prover keeps those it can prove.
Conditions candidateInvariants(const Rules& rules);

} // namespace luaadv
