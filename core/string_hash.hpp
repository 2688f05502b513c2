#pragma once

#include "core/rules.hpp"

namespace luaadv {

constexpr bool hasSeed(StringHash rule) {
  return rule != StringHash::Sampled && rule != StringHash::FourWords;
}

/// The hash of a string under one rule. A rule with no seed ignores it.
std::uint32_t hashString(std::string_view text, StringHash rule, std::uint64_t seed);

} // namespace luaadv
