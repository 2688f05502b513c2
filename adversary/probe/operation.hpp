// Tells what one traced operation was, from what the allocator and the collector did in it.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/stack.hpp"

#include <optional>

namespace luaadv::probe {

/// All that happened between two events of the hook.
struct Operation {
  Position position;
  bool placed = true;              ///< If not, the position is that of the line that came next.
  std::optional<Place> rehashedAt; ///< Where the allocator found the stack.
  Nanoseconds took = 0;
  Allocations made;
  bool endedMarking = false; ///< The collector came to the end of marking in it.
};

/// Adds it to the counts of the account that it belongs to, which is returned.
Account& enter(const Operation& operation);
/// Which line came after an operation. That places the long ones of which only the end was seen.
void enterOrder(Account& ended, Nanoseconds took, Place next);
void enterShift(Place place, std::uint64_t elements);

} // namespace luaadv::probe
