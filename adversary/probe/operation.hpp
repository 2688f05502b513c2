// Classifies one traced operation, from what the allocator and the collector did during it.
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
  Doing doing = Doing::Unknown;    ///< What LuaJIT was doing, if a tick fell in it.
  std::optional<Place> rehashedAt; ///< The line that was running when the allocator was called.
  Nanoseconds took = 0;
  Allocations made;
  bool endedMarking = false; ///< The collector came to the end of marking in it.
};

/// The tally for an operation at `position` that neither rehashes nor collects.
TallyKey keyOf(const Position& position);
Account& accountFor(const TracedOperation& operation);
/// Adds it to the counts of its account.
void enter(const TracedOperation& operation, Account& account);
void addAmount(Tally& tally, std::uint64_t amount);
/// Notes which line came after an operation. The tool uses that to place operations of which only
/// the end was seen.
void enterNext(Account& ended, Nanoseconds took, Place next);

} // namespace luaadv::probe
