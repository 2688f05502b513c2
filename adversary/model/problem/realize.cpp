#include "adversary/model/problem/realize.hpp"

#include <algorithm>
#include <deque>

namespace luaadv::model {
namespace {

/// Keys tried for one that lands as planned. If so many do not, the range hardly has one.
constexpr std::size_t kKeysExamined = 64;

/// Which live key a delete takes. Its tombstone must not be the only home that new keys can have.
enum class Victim : std::uint8_t { Oldest, Newest, Displaced };

/// Counts say whether a new key takes a free node or a tombstone, but that depends on its home. So
/// the plan is played on the full table, and each step looks a little ahead for a key that fits.
class Realizer {
public:
  Realizer(const Problem& problem, Victim victim)
      : problem_(problem), supply_(problem), victim_(victim), table_(problem.rules) {}

  SearchResult run(const Plan& plan, const Budget& finishing) && {
    std::uint64_t rehashesSeen = 0;
    for (const Batch& batch : plan) {
      if (std::exchange(rehashesSeen, table_.costs().rehashes) != table_.costs().rehashes &&
          finishing.expired())
        break;
      for (std::uint32_t done = 0; done < batch.count; ++done)
        batch.change == Change::Delete ? erase(batch.range) : insert(batch.change, batch.range);
    }
    const Range padding = supply_.fillers.empty() ? 0 : supply_.fillers.front();
    while (result_.operations.size() < problem_.n) insert(Change::Insert, padding);
    result_.cost = table_.costs()[problem_.cost];
    return std::move(result_);
  }

private:
  struct Stock {
    std::uint32_t issued = 0;
    std::deque<std::int64_t> live;
    std::deque<std::int64_t> absent; ///< Issued, then passed over or deleted.
  };

  std::uint32_t capacity(Range range) const {
    if (range == kNoRange) return ~0U;
    return range < supply_.ranges() ? supply_.capacity[range] : keysIn(problem_.rules, range);
  }

  std::int64_t issue(Range range) {
    const std::int64_t offset = stocks_[range].issued++;
    if (range == kNoRange) return -1 - offset;
    return std::max(firstKeyOf(problem_.rules, range),
                    problem_.space == Space::Permutation ? 1U : 0U) +
           offset;
  }

  bool landsOnTombstone(std::int64_t number) const {
    const HashPart& hash = table_.hashPart();
    const Value key = Value::integer(number);
    std::uint64_t uncounted = 0;
    return !table_.fitsArray(key) && hash.size() > 0 &&
           (hash.nodes()[hash.home(key)].isTombstone() || hash.find(key, uncounted) != kNoNode);
  }

  /// An absent key of the range that lands as asked, or failing that any.
  std::int64_t takeKey(Range range, bool onTombstone) {
    Stock& stock = stocks_[range];
    for (std::size_t tried = 0;
         !onTombstone && tried < kKeysExamined && stock.issued < capacity(range); ++tried) {
      const std::int64_t key = issue(range);
      if (!landsOnTombstone(key)) return key;
      stock.absent.push_back(key);
    }
    const auto examined = stock.absent.rbegin() +
                          static_cast<std::ptrdiff_t>(std::min(stock.absent.size(), kKeysExamined));
    const auto fitting = std::find_if(stock.absent.rbegin(), examined, [&](std::int64_t key) {
      return landsOnTombstone(key) == onTombstone;
    });
    if (fitting != examined) std::swap(*fitting, stock.absent.back());
    for (std::size_t tried = 0; fitting == examined && onTombstone && tried < kKeysExamined &&
                                stock.issued < capacity(range);
         ++tried) {
      stock.absent.push_back(issue(range));
      if (landsOnTombstone(stock.absent.back())) break;
    }
    const std::int64_t key = stock.absent.back();
    stock.absent.pop_back();
    return key;
  }

  void insert(Change change, Range range) {
    // Plans need not tell the ranges inside the array part apart: the lowest with room will do.
    if (stocks_[range].live.size() == capacity(range))
      for (range = 0; stocks_[range].live.size() == capacity(range);) ++range;
    const std::int64_t key = takeKey(range, change == Change::InsertOnTomb);
    const bool lives = change != Change::InsertTombstone;
    (lives ? stocks_[range].live : stocks_[range].absent).push_back(key);
    emit(lives ? Operation::insert(key) : Operation::erase(key));
  }

  bool isDisplaced(std::int64_t number) const {
    const HashPart& hash = table_.hashPart();
    const Value key = Value::integer(number);
    return !table_.fitsArray(key) && hash.nodes()[hash.home(key)].key() != key;
  }

  void erase(Range range) {
    auto& live = stocks_[range].live;
    if (live.empty()) return;
    auto chosen = victim_ == Victim::Newest ? live.end() - 1 : live.begin();
    if (victim_ == Victim::Displaced) {
      const auto examined =
          live.begin() + static_cast<std::ptrdiff_t>(std::min(live.size(), kKeysExamined));
      chosen = std::find_if(live.begin(), examined - 1,
                            [&](std::int64_t key) { return isDisplaced(key); });
    }
    stocks_[range].absent.push_back(*chosen);
    emit(Operation::erase(*chosen));
    live.erase(chosen);
  }

  void emit(const Operation& operation) {
    perform(table_, operation);
    result_.operations.push_back(operation);
  }

  const Problem& problem_;
  KeySupply supply_;
  Victim victim_;
  Table table_;
  std::array<Stock, kNoRange + 1> stocks_;
  SearchResult result_;
};

} // namespace

std::uint64_t lengthOf(const Plan& plan) {
  std::uint64_t length = 0;
  for (const Batch& batch : plan) length += batch.count;
  return length;
}

std::uint64_t plannedCost(const Problem& problem, const Plan& plan) {
  CountTable table;
  Costs costs;
  for (const Batch& batch : plan) table.apply(problem.rules, batch, costs);
  return costs[problem.cost];
}

SearchResult realize(const Problem& problem, const Plan& plan, const Budget& budget) {
  budget.progress("replaying the sequence on the full table");
  SearchResult best = Realizer(problem, Victim::Oldest).run(plan, budget.withGrace());
  if (problem.space != Space::Churn) return best;
  for (const Victim victim : {Victim::Newest, Victim::Displaced}) {
    if (best.cost >= plannedCost(problem, plan) || budget.expired()) break;
    SearchResult other = Realizer(problem, victim).run(plan, budget.withGrace());
    if (other.cost > best.cost) best = std::move(other);
  }
  return best;
}

} // namespace luaadv::model
