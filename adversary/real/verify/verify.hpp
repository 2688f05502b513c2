#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "adversary/support/budget.hpp"

namespace luaadv {

struct Verification {
  std::uint64_t sequences = 0; ///< That passed.
  std::string fault;
  std::optional<std::string> counterexample; ///< Lua that fails by itself.
};

/// Runs up to `trials` generated sequences on a real interpreter against std::unordered_map, and
/// shrinks the first that gives a wrong answer, crashes or hangs.
Verification verifyInterpreter(const Interpreter& lua, std::uint64_t trials, const Budget& budget);

} // namespace luaadv
