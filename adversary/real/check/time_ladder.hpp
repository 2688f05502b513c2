#pragma once

#include "adversary/model/growth/growth.hpp"

#include <cstdint>

namespace luaadv {

struct TimeRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  double seconds = 0;
  std::uint64_t bytes = 0;
};

/// Time can tell a power from the rest, but not n log n from n.
Growth growthOfTime(std::span<const TimeRung> ladder);

/// Whether timing twice the last size could still change the verdict, at a bearable price.
bool worthDoubling(std::span<const TimeRung> ladder);

} // namespace luaadv
