#include "adversary/probe/window.hpp"

#include "adversary/probe/tuning.hpp"

namespace luaadv::probe {
namespace {

struct Weighed {
  Booking booking;
  Nanoseconds weight = 0;
};

struct Window {
  std::uint32_t number = 0;
  Bounded<Weighed, 8192> operations; ///< The first so many say as much as all.
} window;

/// A hook costs a real program more than it cost the lines that it was measured on. That would make
/// quick lines look dear beside rehashes and calls. The quickest line shows how much more.
double residueOfHook() {
  double quickest = kCheapestLine + kDearestResidue;
  for (const Weighed& operation : window.operations)
    if (const Tally& tally = *operation.booking.account->tally; tally.tracedCount >= kLongList)
      quickest = std::min(quickest, tally.nanosecondsEach());
  return quickest - kCheapestLine;
}

} // namespace

void Booking::addTime(double nanoseconds) const {
  account->tally->estimatedTime += nanoseconds;
  if (path != nullptr) path->estimatedTime += nanoseconds;
}

void startWindow() {
  ++window.number;
  window.operations.count = 0;
}

void countOnPath(const Booking& booking, Nanoseconds took, Arrival arrival) {
  if (booking.path == nullptr) return;
  booking.path->tracedTime += took;
  ++booking.path->tracedCount;
  if (arrival == Arrival::WithinLine) return;
  Account& line = accountOf({booking.account->tally->place});
  line.sampledWhenTraced = line.sampledTime;
  // A window that starts inside a loop has most likely missed many turns.
  if (line.window != window.number) line.turns = kLongList;
  line.window = window.number;
  line.turns = arrival == Arrival::FromAbove ? 0 : std::min(line.turns + 1, kLongList);
  ++booking.path->visits;
  booking.path->lateTurns += line.turns == kLongList;
}

void weigh(const Booking& booking, Nanoseconds weight) {
  if (!window.operations.full()) window.operations.add() = {booking, weight};
}

bool shareOut(Nanoseconds untraced) {
  const double residue = residueOfHook();
  const auto weightOf = [&](const Weighed& operation) {
    const double mean = operation.booking.account->tally->nanosecondsEach();
    return static_cast<double>(operation.weight) * std::max(mean - residue, double{kCheapestLine}) /
           mean;
  };
  double total = 0;
  for (const Weighed& operation : window.operations) total += weightOf(operation);
  if (total == 0) return false;
  const double scale = static_cast<double>(untraced) / total;
  for (const Weighed& operation : window.operations) {
    const Booking& booking = operation.booking;
    booking.addTime(scale * weightOf(operation));
    booking.account->tally->estimatedCount += scale;
  }
  return true;
}

} // namespace luaadv::probe
