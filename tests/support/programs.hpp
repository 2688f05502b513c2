// Programs of the kind that the hunts breed, written by hand.
#pragma once

#include "adversary/programs/program.hpp"
#include "tests/support/environment.hpp"

#include <algorithm>

namespace luaadv::tests {

/// The statement of kVerbs that has this text.
inline Action statement(std::string_view text) {
  const auto index = std::ranges::find(kVerbs, text, &VerbSpec::text) - kVerbs.begin();
  if (index == std::ssize(kVerbs)) throw std::out_of_range(std::string(text));
  return {.verb = static_cast<Verb>(index)};
}

/// `for i = 1, n do ... end`
inline Loop nTimes(std::vector<Action> body) { return {.body = std::move(body)}; }

/// `t[i] = true`, and `t[-i] = true`.
inline constexpr Action kAppend{};
inline constexpr Action kSetNegative{.stride = {0, -1}};

} // namespace luaadv::tests
