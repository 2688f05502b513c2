// The rules that sequences of numbers cannot show: a build's language, and its hash of strings.
#pragma once

#include "adversary/real/interpreter/interpreter.hpp"
#include "core/rules.hpp"

namespace luaadv::real {

/// `rules` explain the build's tables. Throws ChildFailure.
Rules withTraitsOf(const Interpreter& lua, Rules rules);

} // namespace luaadv::real
