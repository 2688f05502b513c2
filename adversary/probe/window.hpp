// The operations that a window of the tracer has seen, and what they stand for.
#pragma once

#include "adversary/probe/ledger.hpp"

namespace luaadv::probe {

/// A tally, and its part on one path of calls.
struct Booking {
  Account* account = nullptr;
  PathCost* path = nullptr; ///< Null once there are too many.

  void addTime(double nanoseconds) const;
};

/// How an operation began.
enum class Arrival : std::uint8_t {
  WithinLine,
  FromAbove, ///< From an earlier line, or as the first of its function.
  FromBelow, ///< As the next turn of a loop.
};

void startWindow();
/// Counts a traced operation on its path, and the turns that its line has made in a row.
void countOnPath(const Booking& booking, Nanoseconds took, Arrival arrival);
/// `weight` is the chance that a tick falls in the operation without being seen to.
void weigh(const Booking& booking, Nanoseconds weight);
/// Shares this time out among the operations that were weighed. False if there are none.
bool shareOut(Nanoseconds untraced);

} // namespace luaadv::probe
