// What a loop is for, as far as its text tells. Only a measurement says whether that matters.
#pragma once

#include "adversary/real/profile/outline.hpp"

namespace luaadv::real {

enum class LoopPurpose : std::uint8_t {
  Work,          ///< It does something with each element, as far as can be told.
  Search,        ///< For one element, or for those that match.
  OrderedSearch, ///< For the place of a value among sorted ones.
  Extreme,       ///< For the largest or the smallest.
  Total,         ///< It counts or adds up.
  Copy,
  Shift, ///< It moves elements within their list.
};

LoopPurpose purposeOf(const Outline::Block& loop);
/// The lines of a loop that run only if a condition holds. Their counts in a trace show how often
/// it does.
struct GuardedParts {
  std::vector<std::int32_t> lines; ///< Those with nothing else on them.
  bool hasAllCalls = false;
};
GuardedParts guardedPartsOf(const Outline::Block& loop);

/// Whether it multiplies or divides, so that its time may be arithmetic that no index could spare.
bool computes(const Outline::Block& loop);

} // namespace luaadv::real
