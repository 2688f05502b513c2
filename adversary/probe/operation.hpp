// Tells what one traced operation was, from what the allocator and the collector did in it.
#pragma once

#include "adversary/probe/allocator.hpp"
#include "adversary/probe/compiler.hpp"
#include "adversary/probe/ledger.hpp"
#include "adversary/probe/stack.hpp"

#include <optional>

namespace luaadv::probe {

/// All that happened between two events of the hook.
struct TracedOperation {
  Position position;
  Seen seen = Seen::Whole;
  Doing doing = Doing::Unknown;    ///< When the tick fell in it.
  std::optional<Place> rehashedAt; ///< Where the allocator found the stack.
  Nanoseconds took = 0;
  Allocations made;
  bool endedMarking = false; ///< The collector came to the end of marking in it.
};

/// Of an operation there that neither rehashes nor collects.
TallyKey keyOf(const Position& position);
Account& accountFor(const TracedOperation& operation);
/// Adds it to the counts of its account.
void enter(const TracedOperation& operation, Account& account);
void addAmount(Tally& tally, std::uint64_t amount);
/// Which line came after an operation. That places those of which only the end was seen.
void enterNext(Account& ended, Nanoseconds took, Place next);

} // namespace luaadv::probe
