#pragma once

#include "adversary/model/smt/solver.hpp"

#include <algorithm>
#include <array>
#include <span>
#include <tuple>

namespace luaadv {

/// A number with few possible values: for each, the condition under which it has that value.
/// Z3 handles these far better than integers, and any C++ function can be applied to them.
using Finite = std::map<std::int64_t, Formula>;

inline Finite finiteConstant(std::int64_t value) { return {{value, "true"}}; }

class FiniteScript {
public:
  /// A free choice among 0..count-1. Its conditions are variables of the script.
  Finite choose(const std::string& name, std::size_t count);

  /// `function` of the arguments, by a table. It takes one number for each. Where it gives nothing,
  /// the arguments are ruled out.
  template <std::size_t Count, class Function>
  Finite apply(const Finite (&arguments)[Count], Function function) {
    return tabulate(arguments, [&](Row values) -> std::optional<std::int64_t> {
      std::array<std::int64_t, Count> each{};
      std::ranges::copy(values, each.begin());
      return std::apply(function, each);
    });
  }

  /// A new name for a condition.
  Formula name(const Formula& condition) {
    return script.define("b" + std::to_string(names_++), condition, "Bool");
  }

  Script script;

private:
  using Row = std::span<const std::int64_t>;
  Finite tabulate(std::span<const Finite> arguments,
                  const std::function<std::optional<std::int64_t>(Row)>& function);

  std::size_t names_ = 0;
};

} // namespace luaadv
