#pragma once

#include "adversary/layers.hpp"

#include <array>
#include <cstdint>

namespace luaadv::real {

/// Under `check` and `hunt` the base is the baseline, and the patched side is the build under test.
enum class Side : std::uint8_t { Base, Patched };
inline constexpr std::array kSides = {Side::Base, Side::Patched};

/// One for each side of a comparison.
template <class Each>
struct Both {
  Each base;
  Each patched;

  Each& operator[](Side side) { return side == Side::Base ? base : patched; }
  const Each& operator[](Side side) const { return side == Side::Base ? base : patched; }
};

template <class Make>
auto forBoth(Make make) -> Both<decltype(make(Side::Base))> {
  return {make(Side::Base), make(Side::Patched)};
}

} // namespace luaadv::real
