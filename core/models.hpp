#pragma once

#include "core/rules.hpp"

namespace luaadv {

/// A named set of rules.
struct Model {
  std::string name;
  Rules rules;
};

const std::vector<Model>& models();

/// Patch levels of one version of Lua that share their rules.
struct Releases {
  std::string version;
  unsigned firstPatch = 0;
  unsigned lastPatch = 0;
  Rules rules;

  /// `5.4.0 to 5.4.1`
  std::string text() const;
};

/// Every release whose rules are known, oldest first.
const std::vector<Releases>& releases();

/// The rules of a model or a release, however it is written: `5.4`, `5.4.2`, `lua5.3`, `LuaJIT`.
/// Throws InputError with the valid choices.
const Rules& modelRules(std::string_view name);

/// The nearest model's name, then the rules that differ from it: `5.4 with headroom=1/8`.
std::string describeRules(const Rules& rules);

} // namespace luaadv
