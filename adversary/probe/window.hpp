// The operations that one window of the tracer has seen. The untraced time before the window is
// shared out among them.
#pragma once

#include "adversary/probe/ledger.hpp"

namespace luaadv::probe {

/// Where an operation's time goes: a tally, and its part on one path of calls.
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
/// Gives an operation a share in the untraced time. `weight` is in proportion to the chance that a
/// tick falls in it unnoticed.
void weigh(const Booking& booking, Nanoseconds weight);
/// Shares this time out among the operations that were weighed. False if there are none.
bool shareOut(Nanoseconds untraced);

} // namespace luaadv::probe
