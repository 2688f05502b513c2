// An operation is all that happened between two events of the hook, and it goes to just one tally:
// a line and an activity. The activity is read from its side effects. A part that was replaced
// makes it a rehash, many frees or the end of marking make it a step of the collector, and
// otherwise it is the function that it called. Of the first operation in a window only the end is
// seen, and it may have been on the line before. So each tally notes which line comes after it, and
// the tool puts such operations back.

#include "adversary/probe/operation.hpp"

#include "adversary/analysis/rehash.hpp"
#include "adversary/probe/kept.hpp"
#include "adversary/probe/tuning.hpp"

#include <algorithm>
#include <optional>

namespace luaadv::probe {
namespace {

Activity activityOf(LibraryFunction callee) {
  if (takesAList(callee)) return shifts(callee) ? Activity::Shift : Activity::Pass;
  switch (callee) {
  case LibraryFunction::None: return Activity::Instructions;
  case LibraryFunction::Next:
  case LibraryFunction::NextOfPairs: return Activity::Next;
  case LibraryFunction::CollectGarbage: return Activity::CollectorCall;
  default: return Activity::Library;
  }
}

std::optional<Activity> rehashIn(const TracedOperation& operation) {
  const PartChange& hash = operation.made.hash;
  const PartChange& array = operation.made.array;
  // The constructor `{a, f()}` makes one slot, and then a second.
  if ((!hash.happened() && array.before <= 1) || operation.doing == Doing::Compiling)
    return std::nullopt;
  const std::uint32_t largest = std::max({hash.before, hash.after, array.before, array.after});
  if (operation.made.frees >= kFreesOfSweep && largest < kTimedNodes) return std::nullopt;
  const bool rebuilt = hash.before == hash.after && !array.happened();
  switch (operation.position.callee) {
  case LibraryFunction::None:
  case LibraryFunction::Insert:
  case LibraryFunction::RawSet: break;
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
bool isCollectorStep(const TracedOperation& operation) {
  if (operation.doing != Doing::Unknown) return operation.doing == Doing::Collecting;
  const auto bytes = std::max<std::uint64_t>(operation.made.latestBytes, operation.made.bytes);
  if (operation.took < kLongOperation ||
      (bytes > kLargestQuickBlock &&
       static_cast<Nanoseconds>(bytes) * kDearestByte > operation.took))
    return false;
  const bool showsIt = operation.endedMarking || operation.made.frees >= kFreesOfSweep;
  const bool isInstruction = operation.position.callee == LibraryFunction::None;
  if (showsIt && isInstruction) return true;
  // A step that only marks shows nothing, but nothing else makes a pause of a small allocation.
  const bool mayMark = isInstruction && operation.took >= kShortestPause &&
                       operation.made.bytes <= kLargestQuickBlock &&
                       (operation.seen != Seen::Whole || operation.made.bytes > 0);
  if (!showsIt && !mayMark) return false;
  const Tally& usual = *accountOf(keyOf(operation.position)).tally;
  return usual.activity != Activity::CollectorCall && usual.tracedCount > 4 * usual.longCount;
}

} // namespace

TallyKey keyOf(const Position& position) {
  return {.place = position.place,
          .activity = activityOf(position.callee),
          .extent = position.extent,
          .function = position.function,
          .table = position.table};
}

Account& accountFor(const TracedOperation& operation) {
  const Place place = operation.position.place;
  if (place.line == 0) return accountOf({});
  if (const auto rehash = rehashIn(operation))
    return accountOf({.place = operation.rehashedAt.value_or(place),
                      .activity = *rehash,
                      .seen = operation.rehashedAt ? Seen::Whole : operation.seen,
                      .size = *rehash == Activity::Rebuild ? operation.made.hash.after : 0});
  if (isCollectorStep(operation)) return accountOf({place, Activity::Collector, operation.seen});
  if (operation.seen == Seen::Whole) return accountOf(keyOf(operation.position));
  return accountOf({place,
                    operation.doing == Doing::Calling ? Activity::Library : Activity::Instructions,
                    operation.seen});
}

void addAmount(Tally& tally, std::uint64_t amount) {
  tally.amount += amount;
  ++tally.amounts;
  tally.largest = std::max(tally.largest, amount);
}

void enter(const TracedOperation& operation, Account& account) {
  Tally& tally = *account.tally;
  tally.tracedTime += operation.took;
  ++tally.tracedCount;
  tally.longCount += operation.took >= kLongOperation;
  tally.veryLongCount += operation.took >= kVeryLongOperation;
  tally.longest = std::max(tally.longest, operation.took);

  const PartChange& hash = operation.made.hash;
  const PartChange& array = operation.made.array;
  if (!isRehash(tally.activity)) {
    if (tally.activity != Activity::Shift && tally.activity != Activity::Pass)
      addAmount(tally, operation.made.bytes);
    return;
  }
  addAmount(tally, tally.activity == Activity::ArrayResize ? array.after : hash.after);
  tally.shrinks += operation.made.shrank;
  placePart(hash.block, account.id());
  placePart(array.block, account.id());
}

void enterNext(Account& ended, Nanoseconds took, Place next) {
  Tally& tally = *ended.tally;
  if (next == tally.place && tally.activity == Activity::Instructions) return;
  // Boyer and Moore's vote, weighted by time.
  ended.votesForNext += next == tally.next ? took : -took;
  if (ended.votesForNext >= 0) return;
  ended.votesForNext = -ended.votesForNext;
  tally.next = next;
}

} // namespace luaadv::probe
