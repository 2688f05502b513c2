#include "adversary/analysis/rehash_summary.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv::analysis {
namespace {

std::string sizeText(std::uint64_t size, std::optional<std::int64_t> n) {
  const auto unit = static_cast<std::uint64_t>(n.value_or(0));
  if (unit == 0 || size * 16 < unit) return grouped(size);
  if (size % unit <= 1)
    return (size / unit == 1 ? "" : std::to_string(size / unit)) + (size % unit == 0 ? "n" : "n+1");
  return unit % size == 0 ? "n/" + std::to_string(unit / size) : grouped(size);
}

std::string howOften(const RehashSummary::Events& events) {
  if (events.alike < 2) return "One operation";
  return events.gap() <= 1 ? "Every operation" : "One operation in " + grouped(events.gap());
}

double nodesPerSearch(const Costs& costs) {
  return static_cast<double>(costs.probes - costs.rehashProbes) /
         static_cast<double>(std::max<std::uint64_t>(costs.ops, 1));
}

} // namespace

RehashSummary::Events& RehashSummary::note(Cause cause, const Table& table,
                                           std::uint32_t Sizes::* part) {
  Events& events = events_[static_cast<std::size_t>(cause)];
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

void RehashSummary::record(const Table& table) {
  const Rehash& rehash = table.lastRehash();
  const auto [before, after] = std::pair{rehash.before, rehash.after};
  const auto [hashSide, arraySide] = classifyRehash(
      before, after, after.hash > peak_.hash ? HashRecord::Broken : HashRecord::Stands);
  peak_ = {std::max(peak_.array, after.array), std::max(peak_.hash, after.hash)};
  if (after.array < before.array) ++arrayShrinks_;
  const Rehash hashOnly{
      {0, before.hash}, {0, after.hash}, false, rehash.hashKeys, rehash.movedKeys};
  note(hashSide, table, &Sizes::hash).costs.add(hashOnly);
  const std::uint64_t arrayWork = costOf(rehash, Cost::Work) - costOf(hashOnly, Cost::Work);
  if (arrayWork > 0) note(arraySide, table, &Sizes::array).costs.work += arrayWork;
}

CauseShares RehashSummary::shares(const Costs& total, Cost cost) const {
  CauseShares shares{};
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
    shares[static_cast<std::size_t>(Cause::SplicedChain)] = spliced;
    shares[static_cast<std::size_t>(Cause::Collisions)] =
        total.perOperation(cost) - spliced - 1.5 * explained;
  }
  if (arrayShrinks_ > 4) // Then the array part keeps growing only because it keeps shrinking.
    shares[static_cast<std::size_t>(Cause::ArrayResize)] +=
        std::exchange(shares[static_cast<std::size_t>(Cause::HashCopied)], 0);
  return shares;
}

CauseShares riseBetween(const Sample& lower, const Sample& upper, Cost cost) {
  CauseShares rises = upper.shares(cost);
  std::ranges::transform(rises, lower.shares(cost), rises.begin(), std::minus{});
  return rises;
}

Cause largestShare(const CauseShares& shares) {
  return static_cast<Cause>(std::ranges::max_element(shares) - shares.begin());
}

bool hasOneCause(const CauseShares& shares) {
  double total = 0;
  for (const double share : shares) total += std::max(share, 0.0);
  return std::ranges::max(shares) >= 0.95 * total;
}

std::optional<Cause> slowCause(const Sample& sample) {
  constexpr double kSlowSearch = 8; // Nodes for each operation. Well-spread keys take 1 to 3.
  // Reading an array slot takes a fraction of the time of hashing a key into a node.
  constexpr double kSlotsReadPerNodeMoved = 4;
  CauseShares shares = sample.shares(Cost::Work);
  for (const Cause read : {Cause::ArrayRead, Cause::ArrayReadAsHashGrows})
    shares[static_cast<std::size_t>(read)] /= kSlotsReadPerNodeMoved;
  const double work = std::accumulate(shares.begin(), shares.end(), 0.0);
  const Costs& costs = sample.costs;
  if (const double search = nodesPerSearch(costs);
      search > kSlowSearch && (search > work || work <= kSlowWork))
    return 2 * costs.splicedProbes > costs.probes - costs.rehashProbes ? Cause::SplicedChain
                                                                       : Cause::Collisions;
  return work > kSlowWork ? std::optional(largestShare(shares)) : std::nullopt;
}

// With f nodes free, f inserts and f deletes pass between two rehashes that touch 2M nodes each.
SafeSizes safeKeysAround(std::int64_t nodes) {
  return {nodes - nodes / static_cast<std::int64_t>(kSlowWork), nodes + 1};
}

std::string safeKeysSentence(SafeSizes safe) {
  return "Hold at most " + grouped(*safe.below) + " keys, or at least " + grouped(*safe.above) +
         ".";
}

std::string explain(Cause cause, const Sample& sample, std::optional<std::int64_t> n) {
  const RehashSummary& summary = sample.summary;
  const Costs& total = sample.costs;
  const RehashSummary::Events& events = summary[cause];
  const Rehash& rehash = events.largest;
  const std::string nodes = sizeText(rehash.after.hash, n) + " nodes";
  const std::string slots = sizeText(rehash.after.array, n) + " slots";
  const std::uint64_t spare = rehash.after.hash - rehash.hashKeys;
  switch (cause) {
  case Cause::FullHash:
    return howOften(events) + " rehashes a " + (spare == 0 ? "full " : "") + "hash part of " +
           nodes + ", which keeps its size and is left with " +
           (spare == 0 ? "no free node." : counted(spare, "free node.", "free nodes."));
  case Cause::HashResize:
    return "The hash part changes size " + counted(events.costs.rehashes, "time", "times") +
           ", up to " + nodes + ".";
  case Cause::HashCopied:
    return "A hash part of " + nodes + " is rebuilt each time the array part grows (" +
           counted(events.alike, "time", "times") + (n ? " at n = " + grouped(*n) : "") +
           "), since no growth leaves it room.";
  case Cause::ArrayRead:
    return howOften(events) + " causes a rehash that reads an array of " + slots + " to place " +
           (rehash.hashKeys == 1 ? "1 key." : sizeText(rehash.hashKeys, n) + " keys.");
  case Cause::ArrayReadAsHashGrows:
    return "Each time the hash part grows, the rehash reads an array of " + slots +
           " that keeps its size.";
  case Cause::ArrayResize:
    if (summary.arrayShrinks() == 0) return "The array part grows to " + slots + ".";
    return "The array part shrinks and grows back, up to " + sizeText(summary.peak().array, n) +
           " slots; it shrinks " + counted(summary.arrayShrinks(), "time", "times") + " in " +
           grouped(total.ops) + " operations" +
           (summary.peak().hash > summary.peak().array
                ? ", each time rebuilding a hash part of up to " +
                      sizeText(summary.peak().hash, n) + " nodes."
                : ".");
  case Cause::ManyOperations:
    return "Each operation is cheap, but there are " + grouped(total.ops) + " of them.";
  default: break;
  }
  std::string chains = wordingOf(cause);
  chains.back() = ',';
  return chains + " so an operation visits " + rounded(nodesPerSearch(total)) +
         " nodes on average in a hash part of up to " + grouped(summary.peak().hash) + ".";
}

} // namespace luaadv::analysis
