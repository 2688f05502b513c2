// The sizing rules that `frontier` compares: every combination of a few choices.
#pragma once

#include "adversary/layers.hpp"
#include "core/rules.hpp"

namespace luaadv::model {

/// The options of one choice. Each is a few `NAME=VALUE` assignments.
using Alternatives = std::vector<std::vector<std::string>>;

/// Each proof takes a second or more, so more would take hours.
inline constexpr std::size_t kMostCombinations = 2000;

/// From `NAME=VALUE,VALUE,...`. Throws InputError.
Alternatives parseAlternatives(std::string_view text);

/// When headroom is given, and what pays for a wasted read of the array part.
std::vector<Alternatives> sizingAlternatives();

/// `base` with one option of each choice, in every combination. Throws InputError.
std::vector<Rules> combinationsOf(const Rules& base, const std::vector<Alternatives>& choices);

} // namespace luaadv::model
