#include "adversary/model/problem/problem.hpp"

#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"

#include <numeric>

namespace luaadv::model {

std::string standingText(const SearchResult& result, const Problem& problem) {
  const std::string cost = nameOf(kCostNames, problem.cost) + " = " + grouped(result.cost);
  if (result.optimal()) return cost + ", proved optimal by " + result.engine + ".";
  return cost + ", the best found by " + result.engine +
         (result.bound ? "; none can cost more than " + grouped(*result.bound) + "." : ".");
}

std::string sequenceText(const SearchResult& result, const Problem& problem) {
  return writeCase(result.operations, counted(problem.n, "operation", "operations") + " for " +
                                          describeGame(problem) + ": " +
                                          standingText(result, problem));
}

KeySupply::KeySupply(const Problem& problem) {
  const Rules& rules = problem.rules;
  if (problem.space == Space::Permutation) {
    for (Range range = 0; firstKeyOf(rules, range) <= problem.n; ++range)
      capacity.push_back(std::min(lastKeyOf(rules, range), problem.n) -
                         std::max(firstKeyOf(rules, range), 1U) + 1);
    return;
  }
  while (ranges() < rangeCount(rules) && keysNeededFor(rules, ranges()) <= problem.n)
    capacity.push_back(keysIn(rules, ranges()));

  // The two fillers differ only in making a rehash read the array part. With inserts alone a read
  // changes no size, so it is never the worse choice, unless it brings a floor or a debt.
  const bool readsDiffer = rules.recount == Recount::IntegerKeys && ranges() < rangeCount(rules);
  const std::uint32_t slots = ranges() == 0 ? 0 : slotsThrough(rules, ranges() - 1);
  const bool readsChangeSizes =
      rules.readDebt.of(slots) > 0 ||
      (rules.floorWhen == FloorWhen::WastedRead && rules.hashFloor.of(slots) > 1);
  if (!readsDiffer || problem.space == Space::Churn || readsChangeSizes)
    fillers.push_back(kNoRange);
  if (!readsDiffer) return;
  // So many keys for each operation: no array part can take them, and some can be passed over.
  constexpr std::uint32_t kFillerSparseness = 16;
  Range far = ranges();
  while (far + 1 < rangeCount(rules) && keysIn(rules, far) / kFillerSparseness < problem.n) ++far;
  fillers.push_back(far);
}

std::vector<Range> KeySupply::all() const {
  std::vector<Range> list(ranges());
  std::iota(list.begin(), list.end(), 0);
  list.insert(list.end(), fillers.begin(), fillers.end());
  return list;
}

std::vector<Change> KeySupply::changes(Space space) {
  if (space != Space::Churn) return {Change::Insert};
  return {Change::Insert, Change::Delete, Change::InsertOnTomb, Change::InsertTombstone};
}

} // namespace luaadv::model
