// Greedy search for the costliest sequence. Nearly all cost lies in rehashes, and a rehash depends
// only on how many keys lie in each range. So the search works on those counts, and each of its
// moves (moves.hpp) is all the operations up to the next rehash.
//
// It starts from the empty table, tries every move from each position that it has kept, and keeps
// the few that look best: a beam search. If some moves lead back to the same counts, it repeats
// them until the operations run out, which is how it finds quadratic cycles. The beam doubles in
// width while there is time. Last, the best plan gets real keys and is replayed on the full table.
// The result is the best found, and no proof.
#include "adversary/model/search/engines.hpp"
#include "adversary/model/search/moves.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <memory>

namespace luaadv::model {
namespace {

/// Counts take each insert for a new key, but in a small range every absent key may be a tombstone
/// already. A plan that counts on one of them is a gamble.
enum class Gambles : std::uint8_t { Allowed, Avoided };

bool isGamble(const Rules& rules, const CountTable& table, const Batch& batch) {
  return batch.change != Change::Delete && !table.inArray(rules, batch.range) &&
         table.room(rules, batch.range) < table.tombstones + batch.count;
}

struct Proposal {
  Plan plan;
  std::uint64_t promised = 0; ///< By the counts.
  bool gambles = false;
  bool widerMayHelp = false;
};

/// A table that some moves lead to.
struct Position {
  CountTable table;
  std::uint64_t ops = 0;
  std::uint64_t cost = 0;
  std::shared_ptr<const Position> parent;
  Plan move;
  std::uint64_t repeats = 1;
  bool gambled = false;
};
using PositionPtr = std::shared_ptr<const Position>;

/// A beam with one lane for each pair of sizes, so that a table which is still filling never
/// competes with one that is already earning. Each lane keeps its costliest positions, and those
/// that cost most for the operations they used. When moves lead back to the same counts, the
/// look-ahead is exact: the cycle is repeated until the operations run out.
class Beam {
public:
  Beam(const Problem& problem, const Budget& budget, std::size_t width, Gambles gambles,
       std::uint64_t& evaluated)
      : problem_(problem), supply_(problem), budget_(budget), width_(width), gambles_(gambles),
        evaluated_(evaluated), best_(std::make_shared<Position>()) {}

  Proposal run() {
    admit(*best_);
    for (unsigned sweep = 0; sweep < kSweeps; ++sweep)
      for (auto& [sizes, lane] : lanes_) expand(lane);
    return {planTo(*best_), finalCost(*best_), best_->gambled, turnedAway_};
  }

private:
  /// Higher is better, and each number breaks the ties of the one before.
  using Rank = std::array<double, 3>;
  /// No one measure says which position will end best, so a lane keeps the best by each of these.
  /// The first three rank by cost, and break ties in different ways.
  enum Merit : std::uint8_t {
    CostliestWithFarKeys, ///< Its keys stay in the hash part, where each rehash moves them again.
    CostliestPrimed,      ///< It is one key short of growing the array part, at the most sizes.
    CostliestSoonest,     ///< It has the most operations left, and keys that feed the array part.
    BestRate,             ///< It cost most for the operations up to its next rehash.
    NextRehashSoonest,    ///< It has earned little so far, but is the first to move on.
    Merits,
  };
  struct Entry {
    PositionPtr position;
    Rank rank{};
    bool expanded = false;
  };
  using Ranking = std::vector<Entry>;
  using Lane = std::array<Ranking, Merits>;

  /// Whatever operations are left can be inserts, and each is one call.
  std::uint64_t finalCost(const Position& position) const {
    return position.cost + (problem_.cost == Cost::Calls ? problem_.n - position.ops : 0);
  }

  std::array<Rank, Merits> ranksOf(const Position& position) const {
    const auto cost = static_cast<double>(finalCost(position));
    const auto ops = static_cast<double>(position.ops + 1);
    const double toRehash = ops + position.table.freeNodes();
    // Of the keys from the array part: far ones keep it small, near ones feed it.
    double distance = 0;
    for (Range range = 0; range <= kNoRange; ++range)
      distance += range * position.table.live[range];
    const double far = distance / (kNoRange * ops);
    double primed = 0;
    for (Range range = 0; range < supply_.ranges(); ++range)
      if (position.table.inArray(problem_.rules, range) ||
          position.table.live[range] == keysToPrime(problem_.rules, range))
        ++primed;
    std::array<Rank, Merits> ranks{};
    ranks[CostliestWithFarKeys] = {cost, far, -ops};
    ranks[CostliestPrimed] = {cost, primed, -ops};
    ranks[CostliestSoonest] = {cost, -ops, -far};
    ranks[BestRate] = {static_cast<double>(position.cost) / toRehash, far, cost};
    ranks[NextRehashSoonest] = {-toRehash, far, cost};
    return ranks;
  }

  /// Lists a position in each ranking that has room for it, unless one with the same counts is as
  /// costly in as few operations.
  void admit(const Position& position) {
    PositionPtr kept;
    Lane& lane = lanes_[position.table.sizes];
    const auto ranks = ranksOf(position);
    for (std::size_t order = 0; order < lane.size(); ++order) {
      Ranking& ranking = lane[order];
      if (ranking.size() == width_) turnedAway_ = true;
      if (ranking.size() == width_ && ranks[order] <= ranking.back().rank) continue;
      const auto dominates = [](const Position& a, const Position& b) {
        return a.cost >= b.cost && a.ops <= b.ops && a.table == b.table;
      };
      if (std::ranges::any_of(
              ranking, [&](const Entry& entry) { return dominates(*entry.position, position); }))
        continue;
      std::erase_if(ranking,
                    [&](const Entry& entry) { return dominates(position, *entry.position); });
      const bool listedAlready = kept != nullptr;
      if (!kept) kept = std::make_shared<Position>(position);
      ranking.insert(std::ranges::upper_bound(ranking, ranks[order], std::greater{}, &Entry::rank),
                     {kept, ranks[order], listedAlready});
      if (ranking.size() > width_) dropLast(lane, ranking);
    }
    if (finalCost(position) > finalCost(*best_))
      best_ = kept ? kept : std::make_shared<Position>(position);
  }

  /// A position is expanded from one ranking only, so another has to take that over.
  static void dropLast(Lane& lane, Ranking& ranking) {
    const Entry dropped = std::move(ranking.back());
    ranking.pop_back();
    if (dropped.expanded) return;
    for (Ranking& other : lane)
      if (const auto twin = std::ranges::find(other, dropped.position, &Entry::position);
          twin != other.end()) {
        twin->expanded = false;
        return;
      }
  }

  void expand(Lane& lane) {
    std::vector<PositionPtr> waiting;
    for (Ranking& ranking : lane)
      for (Entry& entry : ranking)
        if (!std::exchange(entry.expanded, true)) waiting.push_back(entry.position);
    for (const PositionPtr& parent : waiting) {
      if (budget_.spent(evaluated_)) return;
      forEachMove(problem_, supply_, parent->table,
                  width_ > kOpeningBeam ? Variety::All : Variety::Few,
                  [&](const Plan& move) { consider(parent, move); });
    }
  }

  void consider(const PositionPtr& parent, const Plan& move) {
    ++evaluated_;
    const std::optional<Position> child = played(parent, move);
    if (!child) return;
    admit(*child);
    if (problem_.space != Space::Churn) return;
    repeatCycle(*child);
    // A smaller table is reached sooner by other ways, so its lane would not keep this child for
    // long enough to close a cycle.
    if (child->table.sizes.array >= parent->table.sizes.array) return;
    const auto back = played(
        std::make_shared<Position>(*child),
        moveTowards(problem_, supply_, child->table, parent->table.live, parent->move.back()));
    if (back && back->table == parent->table) repeatCycle(*back);
  }

  std::optional<Position> played(const PositionPtr& parent, const Plan& move) const {
    const std::uint64_t ops = parent->ops + lengthOf(move);
    if (ops > problem_.n) return std::nullopt;
    CountTable table = parent->table;
    Costs costs;
    bool gambled = parent->gambled;
    for (const Batch& batch : move) {
      gambled = gambled || isGamble(problem_.rules, table, batch);
      if (gambled && gambles_ == Gambles::Avoided) return std::nullopt;
      if (!table.allows(problem_.rules, batch.change, batch.range)) return std::nullopt;
      table.apply(problem_.rules, batch, costs);
    }
    return Position{table, ops, parent->cost + costs[problem_.cost], parent, move, 1, gambled};
  }

  /// If the last few moves led back to the same counts, admits the position after many such turns.
  void repeatCycle(const Position& end) {
    Plan cycle = end.move;
    PositionPtr start = end.parent;
    for (unsigned moves = 1; start->table != end.table; ++moves) {
      if (moves == kLongestCycle || !start->parent || start->repeats > 1) return;
      cycle.insert(cycle.begin(), start->move.begin(), start->move.end());
      start = start->parent;
    }
    const std::uint64_t length = end.ops - start->ops;
    const std::uint64_t most = (problem_.n - start->ops) / length;
    for (std::uint64_t repeats = most; repeats > 1 && repeats + kSpareTurns >= most; --repeats)
      admit({end.table, start->ops + repeats * length,
             start->cost + repeats * (end.cost - start->cost), start, cycle, repeats, end.gambled});
  }

  static Plan planTo(const Position& end) {
    Plan reversed;
    for (const Position* at = &end; at != nullptr; at = at->parent.get())
      for (std::uint64_t turn = 0; turn < at->repeats; ++turn)
        reversed.insert(reversed.end(), at->move.rbegin(), at->move.rend());
    return {reversed.rbegin(), reversed.rend()};
  }

  const Problem& problem_;
  KeySupply supply_;
  const Budget& budget_;
  std::size_t width_;
  Gambles gambles_;
  std::uint64_t& evaluated_;
  PositionPtr best_;
  std::map<Sizes, Lane> lanes_;
  bool turnedAway_ = false;
};

} // namespace

/// Runs beams of doubling width until the budget ends or a wider one would turn nothing away, so
/// that there is an answer at any moment. The plans are in counts, and get real keys last.
SearchResult greedySearch(const Problem& problem, const Budget& budget, std::size_t widestBeam) {
  const Budget searching = budget.part(kBeamShare);
  std::uint64_t evaluated = 0;
  std::vector<Proposal> proposals;
  for (std::size_t width = 1; width <= widestBeam; width *= 2) {
    proposals.push_back(Beam(problem, searching, width, Gambles::Allowed, evaluated).run());
    if (proposals.back().gambles)
      proposals.push_back(Beam(problem, searching, width, Gambles::Avoided, evaluated).run());
    budget.progress("beam of " + std::to_string(width) + ": " + grouped(proposals.back().promised));
    if (searching.spent(evaluated) || (width > kOpeningBeam && !proposals.back().widerMayHelp))
      break;
  }
  // Real keys can fall short of what the counts promise; then the next plan gets its turn.
  std::ranges::stable_sort(proposals, std::greater{}, &Proposal::promised);
  SearchResult best;
  for (const Proposal& proposal : proposals) {
    if (!best.operations.empty() && (best.cost >= proposal.promised || budget.expired())) break;
    SearchResult real = realize(problem, proposal.plan, budget);
    if (best.operations.empty() || real.cost > best.cost) best = std::move(real);
  }
  best.engine = "greedy";
  return best;
}

} // namespace luaadv::model
