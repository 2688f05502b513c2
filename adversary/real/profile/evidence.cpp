#include "adversary/real/profile/evidence.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/fills.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/real/profile/versions.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::real {
namespace {

using probe::Activity;
using probe::Look;

std::string timeText(double nanoseconds) {
  return nanoseconds < 1e5 ? rounded(nanoseconds / 1000) + " µs" : duration(nanoseconds / 1e9);
}

/// One tally, with what was seen around it. Each method gives one cause, if the evidence is there.
class Inquiry {
public:
  Inquiry(const PlacedTally& tally, const RunContext& context, double turnsOfLine)
      : tally_(tally), setting_(context), turnsOfLine_(turnsOfLine) {}

  std::optional<Explanation> collidingStrings() const;
  std::optional<Explanation> indexChain() const;
  std::optional<Explanation> collisions() const;
  std::optional<Explanation> nextScan() const;
  std::optional<Explanation> shift() const;
  std::optional<Explanation> arrayRead() const;
  std::optional<Explanation> fullHash() const;
  Explanation resize() const;
  Explanation hashCopied() const;
  Explanation collector() const;
  Explanation unknown() const;
  Explanation ordinaryRehash() const;

private:
  double nanosecondsEach() const { return tally_.nanosecondsEach(); }
  double amountEach() const { return tally_.amountEach(); }
  bool isLongOnAverage() const { return nanosecondsEach() >= probe::kLongOperation; }
  double workPerTurn() const {
    // Compiled turns are not counted, so as many are assumed as would fit in the line's time.
    double turns = turnsOfLine_;
    if (setting_.recording.compiler == probe::Compiler::Sampled)
      for (const PlacedTally& other : setting_.talliesOn(tally_.place, tally_.place.line))
        if (!isRehash(other.activity))
          turns = std::max(turns, other.estimatedTime / probe::kCheapestLine);
    return amountEach() * tally_.estimatedCount / std::max(turns, 1.0);
  }
  bool rehashesTooOften() const {
    return isRehash(tally_.activity) && tally_.tracedCount >= profiling::kRepeatedOperations &&
           workPerTurn() > profiling::kExcessiveWorkPerTurn;
  }
  std::string timesText() const { return countText(tally_.estimatedCount, tally_.tracedCount); }
  template <class Measure>
  Look mostOf(Measure measure) const {
    return tally_.allLooks.empty() ? Look{} : std::ranges::max(tally_.allLooks, {}, measure);
  }
  /// The middle one, by `measure`, of the tables that were found just after their rehash.
  template <class Measure>
  std::optional<Look::Rehashed> usualRehashed(Measure measure) const {
    std::vector<Look::Rehashed> found;
    for (const Look& look : tally_.allLooks)
      if (look.rehashed.nodes != 0) found.push_back(look.rehashed);
    std::ranges::sort(found, {}, measure);
    return found.empty() ? std::nullopt : std::optional(found[(found.size() - 1) / 2]);
  }

  const PlacedTally& tally_;
  const RunContext& setting_;
  double turnsOfLine_;
};

std::optional<Explanation> Inquiry::collisions() const {
  using namespace profiling;
  const auto [nodes, longest, name] =
      mostOf([](const Look& look) { return look.chained.longest; }).chained;
  const bool rehashes = isRehash(tally_.activity);
  const double searches = rehashes ? nodes : 1;
  const double each = nanosecondsEach() / searches;
  if (longest < (tally_.activity == Activity::Library ? kSlowChainInLibrary : kSlowChain) ||
      each < std::max(kSlowSearchNanoseconds, kLeastNanosecondsPerStep * longest) ||
      each > kMostNanosecondsPerNode * longest || (!rehashes && amountEach() > kMostBytesOfSearch))
    return std::nullopt;
  const auto& samples = setting_.recording.keys.items;
  const probe::KeySample* keys = tally_.keys == 0 ? nullptr : &samples.at(tally_.keys - 1);
  const bool strings =
      keys != nullptr && keys->count > 0 && keys->begin()->type == probe::SampledKey::Type::String;
  return Explanation{Cause::Collisions,
                     Harm::Power,
                     "A table that this line uses, of " + grouped(nodes) +
                         " nodes, has a chain of " + grouped(longest) + " or more. " +
                         (rehashes ? "A rehash" : "The line") + " takes " +
                         timeText(nanosecondsEach()) + " each time.",
                     adviceForCollisions(strings ? Kind::String : Kind::Integer),
                     {.nodes = nodes, .keys = keys, .name = setting_.tableName(name)}};
}

std::optional<Explanation> Inquiry::collidingStrings() const {
  if (tally_.strings == 0 || tally_.longCount < profiling::kRepeatedOperations ||
      !collideWhenInterned(setting_.recording.keys.items.at(tally_.strings - 1),
                           std::string(probe::textIn(setting_.recording.version))))
    return std::nullopt;
  return Explanation{Cause::Collisions, Harm::Power,
                     "The strings that this line makes differ only in bytes that Lua's hash skips. "
                     "They collide in its table of all "
                     "strings, so making one takes " +
                         timeText(nanosecondsEach()) + ".",
                     "Put the part that differs at the end of the string, which is always hashed, "
                     "or keep the strings under 32 bytes."};
}

std::optional<Explanation> Inquiry::indexChain() const {
  using namespace profiling;
  const Look::Heir heir = mostOf([](const Look& look) { return look.heir.ancestors; }).heir;
  if (tally_.activity != Activity::Instructions || heir.ancestors == 0 ||
      nanosecondsEach() < kLeastNanosecondsPerAncestor * heir.ancestors)
    return std::nullopt;
  const std::string spelling = setting_.name(heir.spelling);
  const Tokens line = setting_.files.outlineAt(tally_.place).tokensOn(tally_.place.line);
  const bool looksFar = std::ranges::any_of(afterEach(spelling, line), [&](Tokens rest) {
    return rest.size() >= 2 &&
           (isSymbol(rest[0], {"["}) ||
            (isSymbol(rest[0], {".", ":"}) && !heir.nearNames.mayHave(rest[1].text)));
  });
  if (!looksFar) return std::nullopt;
  return Explanation{Cause::IndexChain,
                     heir.ancestors >= kSlowAncestry ? Harm::Factor : Harm::Linear,
                     "This line looks up fields in `" + spelling + "`, which has a chain of " +
                         grouped(heir.ancestors) +
                         " `__index` tables behind it. The time is that of the whole line.",
                     adviceFor(Cause::IndexChain),
                     {.name = RunContext::tableName(spelling), .length = heir.ancestors}};
}

std::optional<Explanation> Inquiry::nextScan() const {
  // LuaJIT's `pairs` loop calls no function, so its scan has to be as slow as the line.
  const bool callsNext = tally_.activity == Activity::Next;
  const auto [places, step, iterated, name] =
      mostOf([&](const Look& look) {
        return callsNext || look.sparse.iterated ? look.sparse.step : 0;
      }).sparse;
  const double slowEnough = callsNext ? 0 : nanosecondsEach() / 4;
  if ((!callsNext && !iterated) || tally_.tracedCount < profiling::kRepeatedOperations ||
      nanosecondsEach() < profiling::kSlowNextNanoseconds ||
      static_cast<double>(step) < std::max(profiling::kSlowNextNanoseconds, slowEnough))
    return std::nullopt;
  return Explanation{Cause::NextScan,
                     Harm::Power,
                     wordingOf(Cause::NextScan) + " This one has room for " + grouped(places) +
                         " keys, and is scanned " + timesText() + ", " +
                         timeText(nanosecondsEach()) + " each. " + wordingOf(Cause::MemoryKept),
                     adviceFor(Cause::NextScan),
                     {.name = setting_.tableName(name)}};
}

std::optional<Explanation> Inquiry::shift() const {
  const bool moves = amountEach() >= profiling::kSlowListLength;
  // Calls that are long and rare are seen only as they return.
  const bool rare =
      tally_.amounts < tally_.tracedCount / 2 && 2 * tally_.longCount > tally_.tracedCount;
  const double calls =
      moves ? setting_.longShifts.at(tally_.table) : static_cast<double>(tally_.longCount);
  if (!(moves || rare) || calls < profiling::kRepeatedOperations) return std::nullopt;
  const std::string moved = moves ? "moves " + rounded(std::round(amountEach())) +
                                        " elements on average, and the most seen is " +
                                        grouped(tally_.largest)
                                  : "takes " + timeText(nanosecondsEach());
  return Explanation{Cause::Shift,
                     Harm::Power,
                     wordingOf(Cause::Shift) + " Each call here " + moved + ".",
                     adviceFor(Cause::Shift),
                     {.name = setting_.tableName(tally_.table), .length = tally_.largest}};
}

std::optional<Explanation> Inquiry::arrayRead() const {
  using namespace profiling;
  const auto table = usualRehashed(&Look::Rehashed::slots);
  if (!table || table->slots < kSmallestSlowArray ||
      nanosecondsEach() < kSmallRehashNanoseconds + kLeastNanosecondsPerSlot * table->slots ||
      (isLongOnAverage() && !tally_.isOftenLong()))
    return std::nullopt;
  // A hash part that only grows doubles only so often.
  const bool asHashGrows = (tally_.activity != Activity::Rebuild && tally_.shrinks == 0) ||
                           tally_.tracedCount < kRepeatedRehashes;
  const Sizes sizes{table->slots, table->nodes};
  const Cause cause =
      mainCauseOfRehash(sizes, sizes, asHashGrows ? HashRecord::Broken : HashRecord::Stands);
  if (cause == Cause::FullHash) return std::nullopt;
  return Explanation{cause,
                     asHashGrows ? Harm::Factor : Harm::Power,
                     "A hash part of " + counted(table->nodes, "node", "nodes") + " is rehashed " +
                         timesText() + ", and each rehash reads the table's array " + "part of " +
                         grouped(table->slots) + " slots.",
                     adviceFor(cause),
                     {table->nodes, table->slots}};
}

std::optional<Explanation> Inquiry::fullHash() const {
  const std::uint32_t nodes = tally_.size;
  const auto table = usualRehashed(&Look::Rehashed::freeNodes);
  const bool known = table && table->freeNodes != Look::kNotCounted;
  const bool tight =
      known ? table->freeNodes * kSlowWork < nodes : workPerTurn() > profiling::kSlowWorkPerTurn;
  if (!tight || tally_.tracedCount < profiling::kRepeatedRehashes) return std::nullopt;
  Explanation found{Cause::FullHash,
                    nodes >= profiling::kSmallestSlowHash ? Harm::Power : Harm::Linear,
                    "A hash part of " + counted(nodes, "node", "nodes") + " is rehashed " +
                        timesText() + ", and keeps its size.",
                    adviceFor(Cause::FullHash),
                    {.nodes = nodes}};
  if (!known) return found;
  found.table.hashKeys = nodes - table->freeNodes;
  found.evidence +=
      " It holds " + counted(*found.table.hashKeys, "key", "keys") + ", so each rehash leaves " +
      (table->freeNodes == 0 ? "no free node."
                             : counted(table->freeNodes, "free node.", "free nodes."));
  return found;
}

Explanation Inquiry::resize() const {
  using namespace profiling;
  // The lines on which a part shrinks and on which it grows back may differ.
  const bool repeats =
      setting_.shrinks >= kRepeatedRehashes &&
      (2 * tally_.shrinks >= kRepeatedRehashes || tally_.tracedCount >= kRepeatedOperations);
  // Other blocks than tables shrink and grow back too.
  if (!repeats || workPerTurn() <= kSlowWorkPerTurn || !usualRehashed(&Look::Rehashed::nodes))
    return ordinaryRehash();
  const bool array = tally_.activity == Activity::ArrayResize;
  const Cause cause = array ? Cause::ArrayResize : Cause::HashResize;
  const auto largest = static_cast<std::uint32_t>(tally_.largest);
  return {cause, Harm::Power,
          std::string(array ? "An array" : "A hash") + " part of up to " + grouped(largest) +
              (array ? " slots" : " nodes") + " shrinks and grows back. It changes size here " +
              timesText() + ".",
          adviceFor(cause), array ? SufferingTable{.slots = largest} : SufferingTable{largest}};
}

Explanation Inquiry::hashCopied() const {
  if (Explanation thrash = resize(); thrash.harm == Harm::Power) {
    thrash.cause = Cause::ArrayResize;
    return thrash;
  }
  if (tally_.tracedCount < profiling::kRepeatedRehashes) return ordinaryRehash();
  return {Cause::HashCopied,
          Harm::Factor,
          "A hash part of " + grouped(tally_.largest) + " nodes is rebuilt each time the array " +
              "part grows: " + timesText() + ".",
          adviceFor(Cause::HashCopied),
          {static_cast<std::uint32_t>(tally_.largest)}};
}

Explanation Inquiry::collector() const {
  using namespace profiling;
  const double slowSeconds =
      std::max(kSlowCollectionSeconds, kSlowCollectionShare * setting_.seconds);
  const bool isForced = tally_.activity == Activity::CollectorCall;
  if (isForced && setting_.forcedCollectionSeconds >= slowSeconds &&
      tally_.estimatedCount >= kRepeatedRehashes)
    return {Cause::Collector, Harm::Power,
            "This line calls `collectgarbage` " + timesText() + ", for " +
                timeText(tally_.estimatedTime / tally_.estimatedCount) + " each.",
            adviceFor(Cause::Collector)};
  const auto bytes = static_cast<double>(setting_.recording.allocatedBytes);
  const double total = setting_.collectorSeconds - setting_.forcedCollectionSeconds;
  if (total < slowSeconds || 1e9 * total < kSlowCollectionNanosecondsPerByte * bytes)
    return {Cause::Collector, total < slowSeconds || isForced ? Harm::None : Harm::Linear,
            "What this line allocates drives the collector, in a heap of up to " +
                bytesText(static_cast<double>(setting_.peakBytes)) + ".",
            "Reuse tables in place of making new ones, so that there is less to collect."};
  Explanation found{
      Cause::Collector, Harm::Power,
      "The collector takes " + duration(total) + " in all, though the program " +
          "allocated only " + bytesText(bytes) + ".",
      "Where the values of a weak-keyed table lead to its other keys, each collection "
      "passes over it again for each link. Keep such links in the objects themselves."};
  if (const std::uint32_t weak = mostOf(&Look::weakKeyedNodes).weakKeyedNodes)
    found.evidence += " A table of " + grouped(weak) + " nodes here has weak keys.";
  return found;
}

Explanation Inquiry::unknown() const {
  if (isCall(tally_.activity) && tally_.seen != probe::Seen::Whole)
    return {.evidence = "The time is in a C function that this line or the one before it calls."};
  if (isCall(tally_.activity)) {
    const bool hasList = tally_.extent != probe::ListRegion::Short;
    return {.evidence =
                "The time is in " + tableText(setting_.name(tally_.function), "a C function") +
                (hasList ? ", on lists of up to " + grouped(tally_.largest) + " elements" : "") +
                (isLongOnAverage() ? ", " + timeText(nanosecondsEach()) + " a call." : "."),
            .table = {.name = setting_.tableName(tally_.table)}};
  }
  if (tally_.seen != probe::Seen::Whole)
    return {.evidence = "A long operation, on this line or just before it, has no cause that was "
                        "seen in a table."};
  // Page faults and cache misses make some turns of any line long, but not most.
  const bool copies = amountEach() > profiling::kMostBytesOfSearch;
  const auto isUsual = [&](std::uint64_t count) {
    return count >= profiling::kRepeatedOperations &&
           (copies ? tally_.isOften(count) : 2 * count > tally_.tracedCount);
  };
  if (!isLongOnAverage() || !isUsual(tally_.longCount))
    return {.evidence = "The line is quick, and runs very often."};
  // A linear line can be long too, so an alarm takes a count or a wide margin.
  const bool allocates = copies && !isRehash(tally_.activity);
  const bool makesGarbage =
      allocates && setting_.outweighsHeap(amountEach() * tally_.estimatedCount);
  const bool isVeryLong =
      isUsual(tally_.veryLongCount) && nanosecondsEach() > probe::kDearestByte * amountEach();
  const bool isExcessive = makesGarbage || rehashesTooOften() || isVeryLong;
  Explanation found{.harm = isExcessive ? Harm::Power : Harm::Factor,
                    .evidence = "The line takes " + timeText(nanosecondsEach()) +
                                " each time, for no cause that was seen in a table."};
  if (allocates) {
    found.evidence += " It allocates " + bytesText(amountEach()) + " each time.";
    found.advice = "If it appends to a string, collect the pieces and use `table.concat` once.";
  }
  return found;
}

Explanation Inquiry::ordinaryRehash() const {
  const bool tooLong =
      nanosecondsEach() > probe::kLongOperation + profiling::kMostNanosecondsPerNode * amountEach();
  return tooLong || rehashesTooOften() ? unknown() : Explanation{.harm = Harm::None};
}

/// One that only makes a table larger does no harm.
Explanation explainRehash(const PlacedTally& tally, const Inquiry& inquiry) {
  if (tally.activity == Activity::HashCopied) return inquiry.hashCopied();
  if (tally.activity == Activity::ArrayResize) return inquiry.resize();
  if (const auto read = inquiry.arrayRead()) return *read;
  if (tally.activity == Activity::HashResize) return inquiry.resize();
  // A small rehash does not explain a long line.
  if (Explanation other = inquiry.unknown();
      other.harm != Harm::Unknown && tally.largest < profiling::kSmallestSlowHash)
    return other;
  if (tally.activity == Activity::SmallGrowth) return {.harm = Harm::None};
  return inquiry.fullHash().value_or(inquiry.ordinaryRehash());
}

} // namespace

Explanation explainTally(const PlacedTally& tally, const RunContext& context, double turnsOfLine) {
  const Inquiry inquiry(tally, context, turnsOfLine);
  if (isCollection(tally.activity)) return inquiry.collector();
  if (tally.activity == Activity::Shift) return inquiry.shift().value_or(inquiry.unknown());
  if (const auto collisions = inquiry.collisions()) return *collisions;
  if (isRehash(tally.activity)) {
    Explanation found = explainRehash(tally, inquiry);
    if (found.cause != Cause::Unknown) found.table.name = rehashedTable(tally, context);
    return found;
  }
  if (const auto collisions = inquiry.collidingStrings()) return *collisions;
  if (tally.activity == Activity::Library || tally.activity == Activity::Pass)
    return inquiry.unknown();
  if (const auto scan = inquiry.nextScan()) return *scan;
  return inquiry.indexChain().value_or(inquiry.unknown());
}

} // namespace luaadv::real
