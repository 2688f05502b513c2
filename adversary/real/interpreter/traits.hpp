// Finds the two rules that sequences of numbers cannot show: a build's language, and its hash of
// strings.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "core/rules.hpp"

namespace luaadv::real {

/// Gives `rules`, which explain the build's tables, with those two filled in. Throws ChildFailure.
Rules withTraitsOf(const Interpreter& lua, Rules rules);

} // namespace luaadv::real
