#include "adversary/model/search/engines.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_set>

namespace luaadv::model {
namespace {

using KeyOrder = std::vector<std::int64_t>;

/// Keys that no array takes and that share a home among `nodes` nodes, found by trying each in
/// turn. If the first few are evenly spaced, the spacing is followed for as long as it holds.
KeyOrder collidingKeys(const Problem& problem, std::uint32_t nodes, const Budget& budget) {
  const Hasher hasher(problem.rules, nodes);
  const auto collides = [&, home = hasher.home(Value::integer(-1))](std::int64_t key) {
    return hasher.home(Value::integer(key)) == home;
  };
  KeyOrder keys = {-1};
  std::int64_t gap = 1;
  for (std::uint64_t scanned = 0; keys.size() < problem.n;) {
    std::int64_t key = keys.back() - gap;
    if (!collides(key))
      for (key = keys.back() - 1; !collides(key); --key)
        if (++scanned % kStepsPerClockLook == 0 && budget.expired()) return {};
    gap = keys.back() - key;
    keys.push_back(key);
  }
  return keys;
}

/// 1..n from the top down, with the keys of one home among `nodes` nodes next to each other.
KeyOrder groupedByHome(const Problem& problem, std::uint32_t nodes) {
  const Hasher hasher(problem.rules, nodes);
  KeyOrder keys(problem.n);
  std::iota(keys.rbegin(), keys.rend(), 1);
  std::ranges::stable_sort(keys, {},
                           [&](std::int64_t key) { return hasher.home(Value::integer(key)); });
  return keys;
}

/// A sequence being played on the full table.
struct Playout {
  Table table;
  Sequence operations;

  /// Plays the absent keys of `order` until the problem's length, or only until a rehash.
  void follow(const Problem& problem, const KeyOrder& order, bool untilRehash,
              const Budget& budget) {
    std::unordered_set<std::int64_t> used;
    for (const Operation& operation : operations) used.insert(operation.key.asInteger());
    for (const std::int64_t key : order) {
      if (operations.size() == problem.n ||
          ((operations.size() + 1) % kStepsPerClockLook == 0 && budget.expired()))
        return;
      if (used.contains(key)) continue;
      operations.push_back(Operation::insert(key));
      if (perform(table, operations.back()) && untilRehash) return;
    }
  }
};

} // namespace

/// There is one order of keys for each size that the hash part may have. Before each move, which
/// lasts until the next rehash, every order is played to the end, and the costliest one is taken.
SearchResult collisionSearch(const Problem& problem, const Budget& budget) {
  std::vector<KeyOrder> orders;
  const Budget scanning = budget.part(kScanShare);
  const auto largest = static_cast<std::uint32_t>(hashSizeFor(problem.rules, problem.n, 0, {}));
  for (std::uint32_t nodes = largest; nodes > 0; nodes /= 2) {
    KeyOrder order = problem.space == Space::Permutation
                         ? groupedByHome(problem, nodes)
                         : collidingKeys(problem, nodes, scanning.part(kScanShareOfOneSize));
    if (!order.empty()) orders.push_back(std::move(order));
  }

  Playout best{Table(problem.rules), {}};
  best.follow(problem, orders.back(), false,
              Budget{}); // One home in one node: plain consecutive keys.
  std::uint64_t evaluated = 0;
  for (Playout prefix{Table(problem.rules), {}};
       prefix.operations.size() < problem.n && !budget.spent(evaluated);) {
    const KeyOrder* chosen = &orders.back();
    std::uint64_t chosenCost = 0;
    for (const KeyOrder& order : orders) {
      Playout playout = prefix;
      playout.follow(problem, order, false, budget);
      evaluated += playout.operations.size() - prefix.operations.size();
      if (playout.operations.size() < problem.n) break;
      const std::uint64_t cost = playout.table.costs().probes;
      if (cost > chosenCost) std::tie(chosen, chosenCost) = std::pair{&order, cost};
      if (cost > best.table.costs().probes) best = std::move(playout);
    }
    prefix.follow(problem, *chosen, true, budget);
  }
  SearchResult result{best.operations, best.table.costs().probes, {}, "greedy", {}};
  if (problem.space != Space::Churn || budget.spent(evaluated)) return result;

  // Rehashes probe too, so the sequence with the most moved keys is a rival.
  Problem rehashing = problem;
  rehashing.cost = Cost::Calls;
  SearchResult rival = greedySearch(rehashing, budget, kOpeningBeam);
  rival.cost = replayed(problem.rules, rival.operations).costs().probes;
  return rival.cost > result.cost ? rival : result;
}

} // namespace luaadv::model
