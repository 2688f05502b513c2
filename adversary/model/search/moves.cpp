#include "adversary/model/search/moves.hpp"

#include <algorithm>
#include <numeric>

namespace luaadv::model {
namespace {

/// The most keys that get a hash part of at most `nodes`, if any number does.
std::optional<std::uint32_t> mostKeysFor(const Rules& rules, std::uint32_t nodes,
                                         std::uint32_t arraySlots, RehashSigns signs) {
  const auto fits = [&](std::uint32_t keys) {
    return hashSizeFor(rules, keys, arraySlots, signs) <= nodes;
  };
  if (!fits(0)) return std::nullopt;
  if (fits(nodes)) return nodes;
  std::uint32_t most = 0;
  for (std::uint32_t stride = std::bit_floor(nodes); stride > 0; stride /= 2)
    if (fits(most + stride)) most += stride;
  return most;
}

std::int64_t sumOf(const Census& live, Range from, Range to) {
  return std::accumulate(live.begin() + from, live.begin() + to, std::int64_t{0});
}

/// A move under construction, with the census that it leads to.
struct Draft {
  Census live;
  Plan batches;

  void add(Change change, Range range, std::int64_t count) {
    if (count <= 0) return;
    batches.push_back({change, range, static_cast<std::uint32_t>(count)});
    if (change == Change::InsertTombstone) return;
    live[range] += static_cast<std::uint32_t>(change == Change::Delete ? -count : count);
  }
};

/// Between two rehashes the order of the operations changes no cost, so a move only says how many
/// keys go into each range. Of all those numbers it offers the few at which a size changes.
class MoveMaker {
public:
  MoveMaker(const Problem& problem, const KeySupply& supply, const CountTable& table,
            Variety variety, const std::function<void(const Plan&)>& visit)
      : problem_(problem), rules_(problem.rules), supply_(supply), table_(table), variety_(variety),
        visit_(visit), arrayRanges_(rangesIn(rules_, table.sizes.array)),
        hashInserts_(std::int64_t{table.freeNodes()} + 1) {}

  void makeAll() {
    withFillers({table_.live, {}}, arrayRanges_, hashInserts_);
    for (Range target = arrayRanges_; target < supply_.ranges(); ++target) growTo(target);
  }

private:
  std::int64_t room(const Census& live, Range range) const {
    return std::int64_t{supply_.capacity[range]} - live[range];
  }
  std::int64_t roomBetween(Range from, Range to) const {
    std::int64_t total = 0;
    for (Range range = from; range < to; ++range) total += room(table_.live, range);
    return total;
  }

  /// Inserts into the ranges below `end`, highest first.
  void insertBelow(Draft& draft, Range end, std::int64_t count) const {
    for (Range range = end; range-- > 0 && count > 0;) {
      const std::int64_t taken = std::min(count, room(draft.live, range));
      draft.add(Change::Insert, range, taken);
      count -= taken;
    }
  }

  /// The interesting numbers of new keys for the array to take are the extremes, and those that
  /// leave the hash part on either side of a change of size.
  void growTo(Range target) {
    const std::int64_t missing = keysNeededFor(rules_, target) - sumOf(table_.live, 0, target + 1);
    const std::int64_t elsewhere =
        supply_.fillers.empty() ? roomBetween(target + 1, supply_.ranges()) : hashInserts_;
    const std::int64_t least =
        std::max({missing - roomBetween(0, arrayRanges_), hashInserts_ - elsewhere,
                  std::int64_t{table_.live[target] == 0 ? 1 : 0}});
    const std::int64_t most = std::min(hashInserts_, roomBetween(arrayRanges_, target + 1));
    if (least > most) return;
    std::vector<std::int64_t> counts = {least, most, std::clamp(missing, least, most)};
    const std::int64_t staying = sumOf(table_.live, target + 1, kNoRange + 1) + hashInserts_;
    for (std::uint32_t nodes = 2 * std::max(table_.sizes.hash, 1U); nodes > 0; nodes /= 2) {
      const RehashSigns signs{.growthPays =
                                  nodes <= keysPaidBy(rules_, slotsThrough(rules_, target))};
      const std::int64_t count = staying - mostKeysFor(rules_, nodes, 0, signs).value_or(0);
      if (count > least && count <= most) counts.insert(counts.end(), {count, count - 1});
    }
    std::ranges::sort(counts);
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    for (const std::int64_t count : counts) {
      Draft draft{table_.live, {}};
      insertBelow(draft, arrayRanges_, missing - count);
      insertBelow(draft, target + 1, count);
      withFillers(draft, target + 1, hashInserts_ - count);
    }
  }

  /// How many keys `range` can take before some array size that covers it is justified.
  std::int64_t quietRoom(const Census& live, Range range) const {
    std::int64_t quiet = room(live, range);
    std::int64_t present = sumOf(live, 0, range);
    for (Range above = range; above < supply_.ranges(); ++above) {
      present += live[above];
      if (above == range || live[above] > 0)
        quiet = std::min(quiet, keysNeededFor(rules_, above) - 1 - present);
    }
    return std::max<std::int64_t>(quiet, 0);
  }

  /// Completes a draft with `count` keys that stay in the hash part, in each of several ways.
  void withFillers(const Draft& draft, Range nearest, std::int64_t count) {
    if (count == 0) return finish(draft);
    for (Range start = nearest; start <= supply_.ranges(); ++start)
      if (variety_ == Variety::All || start == nearest || start == supply_.ranges())
        fillFrom(draft, nearest, start, count);

    Draft primed = draft;
    std::int64_t left = count;
    for (Range range = nearest; range < supply_.ranges(); ++range) {
      const std::int64_t wanted = std::int64_t{keysToPrime(rules_, range)} - primed.live[range];
      left -= fillQuietly(primed, range, std::min(left, wanted));
    }
    if (left < count) fillFrom(primed, nearest, supply_.ranges(), left);
  }

  /// Returns how many of `count` keys went in.
  std::int64_t fillQuietly(Draft& draft, Range range, std::int64_t count) const {
    const std::int64_t taken = count <= 0 ? 0 : std::min(count, quietRoom(draft.live, range));
    draft.add(Change::Insert, range, taken);
    return taken;
  }

  /// From `start` outwards, and then from the far end inwards.
  void fillFrom(Draft draft, Range nearest, Range start, std::int64_t left) {
    for (Range range = start; range < supply_.ranges(); ++range)
      left -= fillQuietly(draft, range, left);
    for (Range range = start; supply_.fillers.empty() && range-- > nearest;)
      left -= fillQuietly(draft, range, left);
    if (left == 0) return finish(draft);
    for (const Range filler : supply_.fillers) {
      Draft completed = draft;
      completed.add(Change::Insert, filler, left);
      finish(completed);
    }
  }

  /// Offers the draft as it is and, where deletes are allowed, with some before its last insert.
  void finish(const Draft& draft) {
    visit_(draft.batches);
    if (problem_.space != Space::Churn) return;
    Draft full = draft;
    const Range last = full.batches.back().range;
    --full.live[last];
    if (--full.batches.back().count == 0) full.batches.pop_back();
    const auto offer = [&](Draft ending) {
      ending.batches.push_back({Change::Insert, last, 1});
      if (ending.batches.size() > full.batches.size() + 1) visit_(ending.batches);
      ending.batches.back().change = Change::InsertTombstone;
      if (rules_.nilInsert) visit_(ending.batches);
    };
    offer(full);

    const std::int64_t liveNodes = sumOf(full.live, arrayRanges_, kNoRange + 1);
    const auto fitting = [&](std::uint32_t nodes) {
      return mostKeysFor(rules_, nodes, 0, {OldNodes::SomeTombstones}).value_or(0);
    };
    std::vector<std::int64_t> counts = {1, hashInserts_, liveNodes + 1 - fitting(table_.sizes.hash),
                                        liveNodes + 1 - fitting(table_.sizes.hash / 2)};
    std::ranges::sort(counts);
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    for (const std::int64_t count : counts)
      if (count > 0 && count < liveNodes) offer(deleting(full, kNoRange + 1, count));
    if (arrayRanges_ == 0) return;
    const Range top = arrayRanges_ - 1;
    const std::int64_t surplus = sumOf(full.live, 0, arrayRanges_) - keysNeededFor(rules_, top) + 1;
    const std::int64_t toShrink = std::min<std::int64_t>(surplus, full.live[top]);
    if (toShrink <= 0) return;
    const Draft shrinking = deleting(full, arrayRanges_, toShrink);
    offer(shrinking);
    if (liveNodes > 1) offer(deleting(shrinking, kNoRange + 1, 1));
  }

  /// Deletes from the ranges below `end`, highest first.
  static Draft deleting(Draft draft, Range end, std::int64_t count) {
    for (Range range = end; range-- > 0 && count > 0;) {
      const std::int64_t taken = std::min<std::int64_t>(count, draft.live[range]);
      draft.add(Change::Delete, range, taken);
      count -= taken;
    }
    return draft;
  }

  const Problem& problem_;
  const Rules& rules_;
  const KeySupply& supply_;
  const CountTable& table_;
  Variety variety_;
  const std::function<void(const Plan&)>& visit_;
  Range arrayRanges_;
  std::int64_t hashInserts_; ///< Up to and including the one that rehashes.
};

} // namespace

void forEachMove(const Problem& problem, const KeySupply& supply, const CountTable& table,
                 Variety variety, const std::function<void(const Plan&)>& visit) {
  MoveMaker(problem, supply, table, variety, visit).makeAll();
}

Plan moveTowards(const Problem& problem, const KeySupply& supply, const CountTable& from,
                 Census goal, Batch ending) {
  if (ending.change == Change::Insert) --goal[ending.range];
  Draft draft{from.live, {}};
  std::int64_t spareNodes = from.freeNodes();
  for (Range range = 0; range <= kNoRange; ++range) {
    const std::int64_t missing = std::int64_t{goal[range]} - from.live[range];
    draft.add(Change::Insert, range, missing);
    if (missing > 0 && !from.inArray(problem.rules, range)) spareNodes -= missing;
  }
  // Tombstones use up the nodes that the missing keys leave free.
  draft.add(problem.rules.nilLeavesTombstone() ? Change::InsertTombstone : Change::Insert,
            supply.fillers.front(), spareNodes);
  for (Range range = 0; range <= kNoRange; ++range)
    draft.add(Change::Delete, range, std::int64_t{draft.live[range]} - goal[range]);
  draft.add(ending.change, ending.range, 1);
  return draft.batches;
}

std::uint32_t keysToPrime(const Rules& rules, Range range) {
  const std::uint32_t below = range == 0 ? 0 : slotsThrough(rules, range - 1);
  return std::max(keysNeededFor(rules, range), below + 1) - below - 1;
}

} // namespace luaadv::model
