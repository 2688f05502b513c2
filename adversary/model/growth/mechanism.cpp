#include "adversary/model/growth/mechanism.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv {
namespace {

std::string sizeText(std::uint64_t size, std::optional<std::int64_t> n) {
  const auto unit = static_cast<std::uint64_t>(n.value_or(0));
  if (unit == 0 || size * 16 < unit) return grouped(size);
  if (size % unit <= 1)
    return (size / unit == 1 ? "" : std::to_string(size / unit)) + (size % unit == 0 ? "n" : "n+1");
  return unit % size == 0 ? "n/" + std::to_string(unit / size) : grouped(size);
}

std::string howOften(const Profile::Events& events) {
  if (events.alike < 2) return "One operation";
  return events.gap() <= 1 ? "Every operation" : "One operation in " + grouped(events.gap());
}

} // namespace

Profile::Events& Profile::note(Mechanism mechanism, const Table& table,
                               std::uint32_t Sizes::* part) {
  Events& events = events_[static_cast<std::size_t>(mechanism)];
  const Rehash& rehash = table.lastRehash();
  if (events.alike == 0 || rehash.after.*part > events.largest.after.*part)
    events = {events.costs, rehash, 0, table.costs().ops};
  if (rehash.after.*part == events.largest.after.*part) {
    ++events.alike;
    events.largest = rehash;
    events.lastOp = table.costs().ops;
  }
  return events;
}

void Profile::record(const Table& table) {
  const Rehash& rehash = table.lastRehash();
  const auto [before, after] = std::pair{rehash.before, rehash.after};
  // A hash part that only grows back does not explain the read: that can go on for ever.
  const bool largestHashYet = after.hash > peak_.hash;
  peak_ = {std::max(peak_.array, after.array), std::max(peak_.hash, after.hash)};
  if (after.array < before.array) ++arrayShrinks_;

  Mechanism hashSide = after.hash == before.hash ? Mechanism::FullHash : Mechanism::HashResize;
  Mechanism arraySide = largestHashYet ? Mechanism::ArrayReadAsHashGrows : Mechanism::ArrayRead;
  if (after.array != before.array) {
    arraySide = Mechanism::ArrayResize;
    hashSide = after.array > before.array ? Mechanism::HashCopied : Mechanism::ArrayResize;
  }
  const Rehash hashOnly{
      {0, before.hash}, {0, after.hash}, false, rehash.hashKeys, rehash.movedKeys};
  note(hashSide, table, &Sizes::hash).costs.add(hashOnly);
  const std::uint64_t arrayWork = costOf(rehash, Cost::Work) - costOf(hashOnly, Cost::Work);
  if (arrayWork > 0) note(arraySide, table, &Sizes::array).costs.work += arrayWork;
}

MechanismShares Profile::shares(const Costs& total, Cost cost) const {
  MechanismShares shares{};
  const auto operations = static_cast<double>(std::max<std::uint64_t>(total.ops, 1));
  double explained = 0;
  for (std::size_t at = 0; at < shares.size(); ++at) {
    // Placing a key that collides with few others takes about one probe.
    shares[at] = static_cast<double>(events_[at].costs[cost == Cost::Probes ? Cost::Calls : cost]) /
                 operations;
    explained += shares[at];
  }
  if (cost == Cost::Probes) {
    const double spliced = static_cast<double>(total.splicedProbes) / operations;
    shares[static_cast<std::size_t>(Mechanism::SplicedChain)] = spliced;
    shares[static_cast<std::size_t>(Mechanism::Collisions)] =
        total.perOperation(cost) - spliced - 1.5 * explained;
  }
  if (arrayShrinks_ > 4) // Then the array part keeps growing only because it keeps shrinking.
    shares[static_cast<std::size_t>(Mechanism::ArrayResize)] +=
        std::exchange(shares[static_cast<std::size_t>(Mechanism::HashCopied)], 0);
  return shares;
}

Mechanism searchMechanism(const Costs& costs) {
  return 2 * costs.splicedProbes > costs.probes - costs.rehashProbes ? Mechanism::SplicedChain
                                                                     : Mechanism::Collisions;
}

Mechanism largestShare(const MechanismShares& shares) {
  return static_cast<Mechanism>(std::ranges::max_element(shares) - shares.begin());
}

bool hasOneCause(const MechanismShares& shares) {
  double total = 0;
  for (const double share : shares) total += std::max(share, 0.0);
  return std::ranges::max(shares) >= 0.95 * total;
}

std::string remedyForCollisions(Kind keys) {
  if (keys == Kind::String)
    return "Use only the part of each key that differs, or keep keys under 32 bytes: before Lua "
           "5.4.2, the hash of a longer string skips bytes.";
  return "Use keys that differ in other bits, such as small offsets from a base, or turn them into "
         "short strings: under 32 bytes, every version hashes all of a string.";
}

std::string remedyFor(Mechanism mechanism) {
  switch (mechanism) {
  case Mechanism::FullHash: return "Hold a number of keys well below the next power of two.";
  case Mechanism::HashResize:
  case Mechanism::ArrayResize:
    return "Store false in place of nil, so that the table keeps its size.";
  case Mechanism::Collisions: return remedyForCollisions(Kind::Integer);
  case Mechanism::SplicedChain:
    return "Copy the keys into a new table from time to time, since a rehash undoes the joins.";
  case Mechanism::ManyOperations:
    return "Look for a loop over the whole table inside another loop, such as a shift by hand.";
  default: return "Keep the keys 1, 2, 3 and so on in one table, and the other keys in another.";
  }
}

std::string explain(Mechanism mechanism, const Profile& profile, const Costs& total,
                    std::optional<std::int64_t> n) {
  const Profile::Events& events = profile[mechanism];
  const Rehash& rehash = events.largest;
  const std::string nodes = sizeText(rehash.after.hash, n) + " nodes";
  const std::string slots = sizeText(rehash.after.array, n) + " slots";
  const std::uint64_t spare = rehash.after.hash - rehash.hashKeys;
  switch (mechanism) {
  case Mechanism::FullHash:
    return howOften(events) + " rehashes a " + (spare == 0 ? "full " : "") + "hash part of " +
           nodes + ", which keeps its size and is left with " +
           (spare == 0 ? "no free node." : counted(spare, "free node.", "free nodes."));
  case Mechanism::HashResize:
    return "The hash part changes size " + counted(events.costs.rehashes, "time", "times") +
           ", up to " + nodes + ".";
  case Mechanism::HashCopied:
    return "A hash part of " + nodes + " is rebuilt each time the array part grows (" +
           counted(events.alike, "time", "times") +
           (n ? " at n = " + grouped(static_cast<std::uint64_t>(*n)) : "") +
           "), since no growth leaves it room.";
  case Mechanism::ArrayRead:
    return howOften(events) + " causes a rehash that reads an array of " + slots + " to place " +
           (rehash.hashKeys == 1 ? "1 key." : sizeText(rehash.hashKeys, n) + " keys.");
  case Mechanism::ArrayReadAsHashGrows:
    return "Each time the hash part grows, the rehash reads an array of " + slots +
           " that keeps its size.";
  case Mechanism::ArrayResize:
    if (profile.arrayShrinks() == 0) return "The array part grows to " + slots + ".";
    return "The array part shrinks and grows back, up to " + sizeText(profile.peak().array, n) +
           " slots; it shrinks " + counted(profile.arrayShrinks(), "time", "times") + " in " +
           grouped(total.ops) + " operations" +
           (profile.peak().hash > profile.peak().array
                ? ", each time rebuilding a hash part of up to " +
                      sizeText(profile.peak().hash, n) + " nodes."
                : ".");
  case Mechanism::ManyOperations:
    return "Each operation is cheap, but there are " + grouped(total.ops) + " of them.";
  case Mechanism::Collisions:
  case Mechanism::SplicedChain: break;
  }
  const double visited = static_cast<double>(total.probes - total.rehashProbes) /
                         static_cast<double>(std::max<std::uint64_t>(total.ops, 1));
  const std::string cause = mechanism == Mechanism::Collisions
                                ? "The keys collide on few home nodes"
                                : "A new key that takes a deleted key's node keeps that node's "
                                  "link. That has spliced the short chains of many homes into one";
  return cause + ", so an operation visits " + rounded(visited) +
         " nodes on average in a hash part of up to " + grouped(profile.peak().hash) + ".";
}

} // namespace luaadv
