#pragma once

#include "core/rules.hpp"

namespace luaadv {

/// A named set of rules.
struct Model {
  std::string name;
  Rules rules;
};

const std::vector<Model>& models();

/// Throws InputError with the valid choices.
const Rules& modelRules(std::string_view name);

/// The nearest model's name, then the rules that differ from it: `5.4 with headroom=1/8`.
std::string describeRules(const Rules& rules);

} // namespace luaadv
