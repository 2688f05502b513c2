#pragma once

#include "adversary/model/smt/solver.hpp"

#include <span>

namespace luaadv {

/// A number with few possible values: for each, the condition under which it has that value.
/// Z3 handles these far better than integers, and any C++ function can be applied to them.
using Finite = std::map<std::int64_t, Formula>;
using FiniteValues = std::span<const std::int64_t>;

inline Finite finiteConstant(std::int64_t value) { return {{value, "true"}}; }

class FiniteScript {
public:
  /// A free choice among 0..count-1. Its conditions are variables of the script.
  Finite choose(const std::string& name, std::size_t count);

  /// `function` of the arguments, by a table. Where it gives nothing, the arguments are ruled out.
  Finite apply(const std::vector<Finite>& arguments,
               const std::function<std::optional<std::int64_t>(FiniteValues)>& function);

  /// A new name for a condition.
  Formula name(const Formula& condition) {
    return script.define("b" + std::to_string(names_++), condition, "Bool");
  }

  Script script;

private:
  std::size_t names_ = 0;
};

} // namespace luaadv
