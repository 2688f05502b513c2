// Linear expressions and conditions, over the numbers that describe a table in a proof.
#pragma once

#include "adversary/layers.hpp"

#include <array>
#include <concepts>
#include <cstdint>
#include <string_view>
#include <vector>

namespace luaadv::model {

/// The numbers that a table is reduced to, for proofs that hold at every size.
enum class Quantity : std::uint8_t {
  Array,
  Hash,
  ArrayKeys,
  LiveNodes,
  Tombstones,
  Deletes,    ///< Since the array part was last read.
  NodesTaken, ///< Free nodes, since the last rehash.
  Debt,
  Operations,
};
inline constexpr std::array<std::string_view, 9> kQuantityNames = {
    "array",   "hash",        "array_keys", "live_nodes", "tombstones",
    "deletes", "nodes_taken", "debt",       "operations"};
inline constexpr std::size_t kQuantities = kQuantityNames.size();

/// The numbers that a rehash chooses.
enum class Pick : std::uint8_t { Array, Hash, HashKeys, Debt };
inline constexpr std::array<std::string_view, 4> kPickNames = {"new_array", "new_hash",
                                                               "counted_for_hash", "new_debt"};

/// The quantities before a step, then the picks.
inline constexpr std::size_t kStepVariables = kQuantities + kPickNames.size();
using StepValues = std::array<std::int64_t, kStepVariables>;

/// A linear expression over the variables of a step.
struct Linear {
  StepValues factors{};
  std::int64_t constant = 0;

  // Implicit: numbers and variables are expressions.
  Linear(std::int64_t number = 0) : constant(number) {}
  Linear(Quantity quantity) { factors.at(static_cast<std::size_t>(quantity)) = 1; }
  Linear(Pick pick) { factors.at(kQuantities + static_cast<std::size_t>(pick)) = 1; }

  std::int64_t at(const StepValues& values) const;
};
Linear operator+(Linear a, const Linear& b);
Linear operator*(std::int64_t factor, Linear a);
inline Linear operator-(const Linear& a, const Linear& b) { return a + -1 * b; }

// C++ looks for none of those where no operand is a class.
template <class... Operand>
concept BareOperands = ((std::is_scalar_v<Operand> && std::convertible_to<Operand, Linear>) && ...);
template <class A, class B>
  requires BareOperands<A, B>
Linear operator+(A a, B b) {
  return Linear(a) + b;
}
template <class A, class B>
  requires BareOperands<A, B>
Linear operator-(A a, B b) {
  return Linear(a) - b;
}
template <BareOperands Variable>
  requires std::is_enum_v<Variable>
Linear operator*(std::int64_t factor, Variable variable) {
  return factor * Linear(variable);
}

/// An expression for each quantity.
struct State {
  std::array<Linear, kQuantities> quantities;

  /// Each quantity is itself.
  static State unchanged();
  Linear& operator[](Quantity quantity) { return quantities[static_cast<std::size_t>(quantity)]; }
  /// `expression`, which has no picks, in this state.
  Linear valueOf(const Linear& expression) const;
};

/// Expressions that are all at least zero.
using Conditions = std::vector<Linear>;
Conditions operator&(Conditions a, const Conditions& b);
inline Conditions atMost(const Linear& a, const Linear& b) { return {b - a}; }
inline Conditions equal(const Linear& a, const Linear& b) { return {a - b, b - a}; }

} // namespace luaadv::model
