#pragma once

#include "adversary/real/interpreter/interpreter.hpp"

namespace luaadv {

struct Identity {
  Rules rules;                      ///< The nearest found.
  bool explained = false;           ///< They give every rehash and traversal that was tried.
  std::optional<std::string> model; ///< If they explain the build, and have a name.
  std::string difference;           ///< If they do not: the shortest case found that shows it.
};

/// Finds the rules that explain a build. Throws ChildFailure.
Identity identify(const Interpreter& lua);

/// Whether these very rules explain a build. Throws ChildFailure.
bool explains(const Rules& rules, const Interpreter& lua);

} // namespace luaadv
