#pragma once

#include "core/error.hpp"

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

namespace luaadv {

/// The enumerator that `text` names, where `names` lists the enumerators in order.
/// Throws InputError with the valid choices.
template <class Enum, class Names>
Enum parseName(const Names& names, std::string_view text, std::string_view what) {
  const auto found = std::find(names.begin(), names.end(), text);
  if (found == names.end())
    throw InputError("unknown " + std::string(what) + " '" + std::string(text) + "'; choose from " +
                     listOf(names, [](std::string_view name) { return name; }));
  return static_cast<Enum>(found - names.begin());
}

template <class Enum, class Names>
std::string nameOf(const Names& names, Enum value) {
  return std::string(names.at(static_cast<std::size_t>(value)));
}

} // namespace luaadv
