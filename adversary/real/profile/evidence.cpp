#include "adversary/real/profile/evidence.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

using probe::Activity;
using probe::Look;
using probe::Tally;

double ratioOf(std::uint64_t total, std::uint64_t count) {
  return static_cast<double>(total) / static_cast<double>(std::max<std::uint64_t>(count, 1));
}

std::string timeText(double nanoseconds) {
  return nanoseconds < 1e5 ? rounded(nanoseconds / 1000) + " µs" : duration(nanoseconds / 1e9);
}

std::string bytesText(double bytes) {
  return bytes < 1e6 ? rounded(bytes / 1e3) + " kB" : rounded(bytes / 1e6) + " MB";
}

/// One tally, with what was seen around it. Each method gives one cause, if the evidence is there.
class Inquiry {
public:
  Inquiry(const Tally& tally, const Setting& setting) : tally_(tally), setting_(setting) {
    if (tally.looks == 0) return;
    const probe::Looks& looks = setting.recording.looks.items.at(tally.looks - 1);
    looks_.assign(looks.begin(), looks.end());
  }

  std::optional<Explanation> collisions() const;
  std::optional<Explanation> nextScan() const;
  std::optional<Explanation> shift() const;
  std::optional<Explanation> arrayRead() const;
  std::optional<Explanation> fullHash() const;
  Explanation resize() const;
  Explanation hashCopied() const;
  Explanation smallTables() const;
  Explanation collector() const;
  Explanation unknown() const;
  Explanation ordinaryRehash() const;

private:
  double nanosecondsEach() const {
    return ratioOf(static_cast<std::uint64_t>(tally_.tracedTime), tally_.tracedCount);
  }
  double amountEach() const { return ratioOf(tally_.amount, tally_.amounts); }
  bool isLongOnAverage() const { return nanosecondsEach() >= probe::kLongOperation; }
  double workPerTurn() const {
    return amountEach() * tally_.estimatedCount / std::max(setting_.turnsOfLine, 1.0);
  }
  /// Exact where nearly all were traced, and otherwise to two digits.
  std::string countText(std::string_view one, std::string_view many) const {
    constexpr double kNearlyAll = 1.01;
    if (tally_.estimatedCount <= kNearlyAll * static_cast<double>(tally_.tracedCount))
      return counted(tally_.tracedCount, one, many);
    const double unit =
        std::pow(10, std::max(std::floor(std::log10(tally_.estimatedCount)) - 1, 0.0));
    const double count = std::round(tally_.estimatedCount / unit) * unit;
    return "about " + counted(static_cast<std::uint64_t>(count), one, many);
  }
  template <class Measure>
  Look mostOf(Measure measure) const {
    return looks_.empty() ? Look{} : std::ranges::max(looks_, {}, measure);
  }
  /// The middle one, by `measure`, of the tables that were found just after their rehash.
  template <class Measure>
  std::optional<Look::Rehashed> usualRehashed(Measure measure) const {
    std::vector<Look::Rehashed> found;
    for (const Look& look : looks_)
      if (look.rehashed.nodes != 0) found.push_back(look.rehashed);
    std::ranges::sort(found, {}, measure);
    return found.empty() ? std::nullopt : std::optional(found[(found.size() - 1) / 2]);
  }

  const Tally& tally_;
  const Setting& setting_;
  std::vector<Look> looks_;
};

std::optional<Explanation> Inquiry::collisions() const {
  using namespace profiling;
  const auto [nodes, longest] =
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
                     {.nodes = nodes, .keys = keys}};
}

std::optional<Explanation> Inquiry::nextScan() const {
  // LuaJIT's `pairs` loop calls no function, so its scan has to be as slow as the line.
  const bool callsNext = tally_.activity == Activity::Next;
  const auto [places, step, iterated] =
      mostOf([&](const Look& look) {
        return callsNext || look.sparse.iterated ? look.sparse.step : 0;
      }).sparse;
  const double slowEnough = callsNext ? 0 : nanosecondsEach() / 4;
  if ((!callsNext && !iterated) || tally_.tracedCount < profiling::kRepeatedOperations ||
      nanosecondsEach() < profiling::kSlowNextNanoseconds ||
      static_cast<double>(step) < std::max(profiling::kSlowNextNanoseconds, slowEnough))
    return std::nullopt;
  return Explanation{Cause::NextScan, Harm::Power,
                     wordingOf(Cause::NextScan) + " This one has room for " + grouped(places) +
                         " keys, and is scanned " + countText("time", "times") + ", " +
                         timeText(nanosecondsEach()) + " each. " + wordingOf(Cause::MemoryKept),
                     adviceFor(Cause::NextScan)};
}

std::optional<Explanation> Inquiry::shift() const {
  const bool moves = amountEach() >= profiling::kSlowShift;
  // Calls that are long and rare are seen only as they return.
  const bool rare =
      tally_.amounts < tally_.tracedCount / 2 && 2 * tally_.longCount > tally_.tracedCount;
  if (!(moves || rare) ||
      std::max(tally_.amounts, tally_.longCount) < profiling::kRepeatedOperations)
    return std::nullopt;
  const std::string moved = moves ? "moves " + rounded(std::round(amountEach())) +
                                        " elements on average, and up to " + grouped(tally_.largest)
                                  : "takes " + timeText(nanosecondsEach());
  return Explanation{Cause::Shift, Harm::Power,
                     wordingOf(Cause::Shift) + " Each call here " + moved + ".",
                     adviceFor(Cause::Shift)};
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
                     asHashGrows ? Harm::Logarithmic : Harm::Power,
                     "A hash part of " + counted(table->nodes, "node", "nodes") + " is rehashed " +
                         countText("time", "times") + ", and each rehash reads the table's array " +
                         "part of " + grouped(table->slots) + " slots.",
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
                        countText("time", "times") + ", and keeps its size.",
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
              countText("time", "times") + ".",
          adviceFor(cause), array ? SufferingTable{.slots = largest} : SufferingTable{largest}};
}

Explanation Inquiry::hashCopied() const {
  if (Explanation thrash = resize(); thrash.harm == Harm::Power) {
    thrash.cause = Cause::ArrayResize;
    return thrash;
  }
  if (tally_.tracedCount < profiling::kRepeatedRehashes) return ordinaryRehash();
  return {Cause::HashCopied,
          Harm::Logarithmic,
          "A hash part of " + grouped(tally_.largest) + " nodes is rebuilt each time the array " +
              "part grows: " + countText("time", "times") + ".",
          adviceFor(Cause::HashCopied),
          {static_cast<std::uint32_t>(tally_.largest)}};
}

Explanation Inquiry::smallTables() const {
  return {Cause::SmallTables, Harm::Linear,
          wordingOf(Cause::SmallTables) + " This line rehashed one " + countText("time", "times") +
              ".",
          adviceFor(Cause::SmallTables)};
}

Explanation Inquiry::collector() const {
  using namespace profiling;
  const auto bytes = static_cast<double>(setting_.recording.allocatedBytes);
  const double total = setting_.collectorSeconds;
  if (total < std::max(kSlowCollectionSeconds, kSlowCollectionShare * setting_.seconds) ||
      1e9 * total < kSlowCollectionNanosecondsPerByte * bytes)
    return {.harm = Harm::None};
  Explanation found{Cause::Collector, Harm::Power,
                    "The collector takes " + duration(total) + " in all, though the program " +
                        "allocated only " + bytesText(bytes) + "."};
  const std::uint32_t weak = mostOf(&Look::weakKeyedNodes).weakKeyedNodes;
  if (tally_.activity == Activity::CollectorCall && tally_.tracedCount >= kRepeatedRehashes) {
    found.evidence += " This line calls `collectgarbage` " + countText("time.", "times.");
    found.advice = adviceFor(Cause::Collector);
  } else {
    if (weak != 0) found.evidence += " A table of " + grouped(weak) + " nodes here has weak keys.";
    found.advice = "Where the values of a weak-keyed table lead to its other keys, each collection "
                   "passes over it again for each link. Keep such links in the objects themselves.";
  }
  return found;
}

Explanation Inquiry::unknown() const {
  if (tally_.activity == Activity::Unplaced)
    return {.evidence = "A long operation, on this line or just before it, has no cause that was "
                        "seen in a table."};
  if (tally_.activity == Activity::Library)
    return {.evidence =
                "The time is in a C function that this line calls" +
                (isLongOnAverage() ? ", " + timeText(nanosecondsEach()) + " a call." : ".")};
  if (!isLongOnAverage() || tally_.longCount < profiling::kRepeatedOperations ||
      !tally_.isOftenLong())
    return {.evidence = "The line is quick, and runs very often."};
  Explanation found{.harm = Harm::Power,
                    .evidence = "The line takes " + timeText(nanosecondsEach()) +
                                " each time, for no cause that was seen in a table."};
  if (!isRehash(tally_.activity) && amountEach() > profiling::kMostBytesOfSearch) {
    found.evidence += " It allocates " + bytesText(amountEach()) + " each time.";
    found.advice = "If it appends to a string, collect the pieces and use `table.concat` once.";
  }
  return found;
}

Explanation Inquiry::ordinaryRehash() const {
  using namespace profiling;
  const bool tooLong =
      nanosecondsEach() > probe::kLongOperation + kMostNanosecondsPerNode * amountEach();
  const bool tooOften =
      tally_.tracedCount >= kRepeatedOperations && workPerTurn() > kExcessiveWorkPerTurn;
  return tooLong || tooOften ? unknown() : Explanation{.harm = Harm::None};
}

} // namespace

Explanation explainTally(const Tally& tally, const Setting& setting) {
  const Inquiry inquiry(tally, setting);
  const auto orUnknown = [&](const std::optional<Explanation>& found) {
    return found ? *found : inquiry.unknown();
  };
  if (isCollection(tally.activity)) return inquiry.collector();
  if (tally.activity == Activity::Shift) return orUnknown(inquiry.shift());
  if (const auto collisions = inquiry.collisions()) return *collisions;
  if (tally.activity == Activity::Library) return inquiry.unknown();
  if (!isRehash(tally.activity)) return orUnknown(inquiry.nextScan());
  if (tally.activity == Activity::HashCopied) return inquiry.hashCopied();
  if (tally.activity == Activity::ArrayResize) return inquiry.resize();
  if (const auto read = inquiry.arrayRead()) return *read;
  if (tally.activity == Activity::HashResize) return inquiry.resize();
  // A small rehash does not explain a long line.
  if (Explanation other = inquiry.unknown();
      other.harm == Harm::Power && tally.largest < profiling::kSmallestSlowHash)
    return other;
  if (tally.activity == Activity::SmallGrowth) return inquiry.smallTables();
  return inquiry.fullHash().value_or(inquiry.ordinaryRehash());
}

Explanation explainKept(const probe::KeptPart& part) {
  return {Cause::MemoryKept, Harm::Linear,
          std::string("A table that ") +
              (part.grown.line > 0 ? "grew here" : "this line can reach") + " still takes " +
              bytesText(static_cast<double>(part.bytes)) + " for " +
              (part.keys == 0 ? "no key" : counted(part.keys, "key", "keys")) +
              ". It was reachable and nearly empty after " + grouped(part.timesSeen) +
              " collections in a row. " + wordingOf(Cause::MemoryKept),
          adviceFor(Cause::MemoryKept)};
}

} // namespace luaadv
