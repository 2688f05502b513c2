// An operation is all that happened between two events of the hook, and it goes to just one tally:
// a line and an activity. The activity is read from its side effects. A part that was replaced
// makes it a rehash, many frees or the end of marking make it a step of the collector, and
// otherwise it is the function that it called. Of the first operation in a window only the end is
// seen. So each line remembers the slowest operation that was seen to come just before it, which
// then takes the blame.

#include "adversary/probe/operation.hpp"

#include "adversary/analysis/rehash.hpp"
#include "adversary/probe/kept.hpp"
#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace luaadv::probe {
namespace {

Activity activityOf(Callee callee) {
  switch (callee) {
  case Callee::None: return Activity::Instructions;
  case Callee::Insert:
  case Callee::Remove:
  case Callee::Move: return Activity::Shift;
  case Callee::Next:
  case Callee::NextOfPairs: return Activity::Next;
  case Callee::CollectGarbage: return Activity::CollectorCall;
  default: return Activity::Library;
  }
}

std::optional<Activity> rehashIn(const Operation& operation) {
  const PartChange& hash = operation.made.hash;
  const PartChange& array = operation.made.array;
  // The constructor `{a, f()}` makes one slot, and then a second.
  if (!hash.happened() && array.before <= 1) return std::nullopt;
  const std::uint32_t largest = std::max({hash.before, hash.after, array.before, array.after});
  if (operation.made.frees >= kFreesOfSweep && largest < kTimedNodes) return std::nullopt;
  const bool rebuilt = hash.before == hash.after && !array.happened();
  switch (operation.position.callee) {
  case Callee::None:
  case Callee::Insert:
  case Callee::RawSet: break;
  default: // Its buffers grow as array parts do, and filling a table is part of its work.
    if (!rebuilt || largest <= kSmallPart) return std::nullopt;
  }
  if (rebuilt) return Activity::Rebuild;
  if (largest <= kSmallPart) return Activity::SmallGrowth;
  if (hash.after <= kSmallPart && array.happened()) return Activity::ArrayResize;
  switch (mainCauseOfRehash({array.before, hash.before}, {array.after, hash.after})) {
  case Cause::HashResize: return Activity::HashResize;
  case Cause::HashCopied:
    return hash.after <= hash.before ? Activity::HashCopied : Activity::ArrayResize;
  default: return Activity::ArrayResize;
  }
}

/// A step of the collector hides in an operation that allocates. It is told by what it frees, or by
/// the end of its marking, unless the operation has reasons of its own to be long.
bool isCollectorStep(const Operation& operation, const Tally& usual) {
  if (operation.took < kLongOperation ||
      std::max<std::uint64_t>(operation.made.latestBytes, operation.made.bytes) >
          kLargestQuickBlock ||
      !(operation.endedMarking || operation.made.frees >= kFreesOfSweep))
    return false;
  if (operation.position.callee == Callee::None) return operation.placed || !onLuaJit();
  return usual.activity != Activity::CollectorCall && usual.tracedCount > 4 * usual.longCount;
}

/// Once may be the collector, or a page fault.
bool isRepeatedlyLong(const Tally& tally) { return tally.longCount > 1 && tally.isOftenLong(); }

/// The account of a long operation that came just before this line's first event, or on the line.
Account& accountBefore(Account& line, bool explained) {
  const Account* before = line.slowestBefore;
  if (line.tally->longest > std::max(line.slowestBeforeTook, kLongWait) &&
      line.tally->longCount > 1)
    return line;
  if (before == nullptr ||
      (!explained && line.slowestBeforeTook < kLongWait && !isRepeatedlyLong(*before->tally)))
    return accountOf(line.tally->place, Activity::Unplaced);
  const Activity activity = before->tally->activity;
  return accountOf(before->tally->place, isRehash(activity) ? Activity::Instructions : activity);
}

Account& accountFor(const Operation& operation) {
  const auto rehash = rehashIn(operation);
  const bool found = rehash && operation.rehashedAt;
  const Place place = found ? *operation.rehashedAt : operation.position.place;
  if (place.line == 0) return accountOf({}, Activity::Instructions);
  Account* usual = &accountOf(place, activityOf(operation.position.callee));
  const bool collects = isCollectorStep(operation, *usual->tally);
  if (!operation.placed && !found) usual = &accountBefore(*usual, rehash || collects);
  if (!rehash) return collects ? accountOf(usual->tally->place, Activity::Collector) : *usual;
  return accountOf(usual->tally->place, *rehash,
                   *rehash == Activity::Rebuild ? operation.made.hash.after : 0);
}

void addAmount(Tally& tally, std::uint64_t amount) {
  tally.amount += amount;
  ++tally.amounts;
  tally.largest = std::max(tally.largest, amount);
}

} // namespace

Account& enter(const Operation& operation) {
  Account& account = accountFor(operation);
  Tally& tally = *account.tally;
  tally.tracedTime += operation.took;
  ++tally.tracedCount;
  tally.longCount += operation.took >= kLongOperation;
  tally.longest = std::max(tally.longest, operation.took);

  const PartChange& hash = operation.made.hash;
  const PartChange& array = operation.made.array;
  if (!isRehash(tally.activity)) {
    if (tally.activity != Activity::Shift) addAmount(tally, operation.made.bytes);
    return account;
  }
  addAmount(tally, tally.activity == Activity::ArrayResize ? array.after : hash.after);
  tally.shrinks += operation.made.shrank;
  placePart(hash.block, tally.place);
  placePart(array.block, tally.place);
  return account;
}

void enterOrder(Account& ended, Nanoseconds took, Place next) {
  Account& line = accountOf(next, Activity::Instructions);
  if (took <= line.slowestBeforeTook || ended.tally->place.line == 0) return;
  line.slowestBefore = &ended;
  line.slowestBeforeTook = took;
  if (isRepeatedlyLong(*ended.tally))
    ended.tally->estimatedTime +=
        std::exchange(accountOf(next, Activity::Unplaced).tally->estimatedTime, 0);
}

void enterShift(Place place, std::uint64_t elements) {
  addAmount(*accountOf(place, Activity::Shift).tally, elements);
}

} // namespace luaadv::probe
