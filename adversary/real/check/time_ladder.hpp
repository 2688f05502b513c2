#pragma once

#include "adversary/model/growth/growth.hpp"

#include <cstdint>

namespace luaadv {

struct TimeRung {
  std::int64_t n = 0;
  std::uint64_t ops = 0;
  double seconds = 0;
  std::uint64_t bytes = 0; ///< 0 if they could not be counted.

  double secondsEach() const { return seconds / static_cast<double>(ops == 0 ? 1 : ops); }
};

inline constexpr std::size_t kFewestTimedSizes = 4;

/// Time can tell a power from the rest, but not n log n from n.
Growth growthOfTime(std::span<const TimeRung> ladder);

/// Whether at some size an operation was slower than any cache or page fault would make it.
bool hasPeak(std::span<const TimeRung> ladder);

/// Whether the next size, which was stopped at the limit, may well have been slow and not hung.
bool explainsTimeout(std::span<const TimeRung> ladder, double limitSeconds);

/// Whether smaller sizes may settle it instead, at next to no price: the power is there from the
/// first size on.
bool worthHalving(std::span<const TimeRung> ladder);

/// Whether timing twice the last size could still change the verdict, at a bearable price.
bool worthDoubling(std::span<const TimeRung> ladder);

} // namespace luaadv
