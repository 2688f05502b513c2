// What a proof has to show, as a linear program: inequalities with unknown weights.
#pragma once

#include "adversary/model/prove/linear.hpp"

#include <string>

namespace luaadv::model {

/// A number that a proof is free to choose, by its index.
using Unknown = std::size_t;

/// A linear expression, plus further ones that are each multiplied by an unknown.
struct Amount {
  Linear known;
  std::vector<std::pair<Unknown, Linear>> weighted;

  friend Amount operator+(Amount a, const Amount& b) {
    a.known = a.known + b.known;
    a.weighted.insert(a.weighted.end(), b.weighted.begin(), b.weighted.end());
    return a;
  }
  friend Amount operator-(const Amount& a, Amount b) {
    b.known = -1 * b.known;
    for (auto& [unknown, factor] : b.weighted) factor = -1 * factor;
    return a + b;
  }
};

/// An amount that must not be negative wherever the premises hold.
struct Obligation {
  std::string name;
  Conditions premises;
  Amount amount;
};

/// The c and d of a bound c * T + d. Neither is negative. They are minimized, c first.
inline constexpr Unknown kFactor = 0;
inline constexpr Unknown kConstant = 1;

} // namespace luaadv::model
