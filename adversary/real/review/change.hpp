// What got slower or larger, or faster or smaller.
#pragma once

#include "adversary/real/count/ladders.hpp"
#include "adversary/real/review/places.hpp"

namespace luaadv {

enum class CostKind : std::uint8_t { Instructions, Bytes, Time };
inline constexpr std::array<std::string_view, 3> kCostKindNames = {"instructions", "bytes", "time"};

struct CostChange {
  NamedCase subject;
  CostKind kind = CostKind::Instructions;
  CountChange amount; ///< A time is in nanoseconds.
  Both<Growth> growth;
  std::vector<CostPlace> places;
  bool withoutLibrary = false; ///< The C library's instructions were estimated.
  bool cutShort = false;       ///< So the true ratio is farther from 1.
  /// The cases that changed less, for the same cause.
  std::vector<std::pair<std::string, Ratio>> alike;

  Direction direction() const { return amount.ratio.value > 1 ? Direction::Up : Direction::Down; }
};

bool haveOneCause(const CostChange& change, const CostChange& leader);
/// Whether one of `known` is worse past the tolerance, and has the same cause.
bool isAmongTheWorse(const CostChange& change, std::span<const CostChange> known, double tolerance);

/// One entry for each cause, under the case that changed most. The worst comes first.
std::vector<CostChange> groupedByCause(std::vector<CostChange> changes);

} // namespace luaadv
