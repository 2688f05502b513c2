#pragma once

#include <functional>
#include <type_traits>
#include <vector>

namespace luaadv::support {

/// The results of `function` on each item, in order. It may be a pointer to a member.
template <class Range, class Function>
auto mapped(const Range& items, Function function) {
  std::vector<std::decay_t<decltype(std::invoke(function, *std::begin(items)))>> results;
  results.reserve(std::size(items));
  for (const auto& item : items) results.push_back(std::invoke(function, item));
  return results;
}

} // namespace luaadv::support
