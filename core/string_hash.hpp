#pragma once

#include "core/rules.hpp"

namespace luaadv {

/// The hash of a string under one rule. A rule with no seed ignores it.
std::uint32_t hashString(std::string_view text, StringHash rule, std::uint64_t seed);

} // namespace luaadv
