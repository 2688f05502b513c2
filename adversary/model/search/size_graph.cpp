#include "adversary/model/search/size_graph.hpp"

#include <algorithm>
#include <numeric>
#include <set>

namespace luaadv::model {
namespace {

/// A rehash counts one key more than the hash part has nodes. Either that part grows, or the array
/// part does and takes some of them.
std::vector<Sizes> successorsOf(const Problem& problem, const KeySupply& supply, Sizes from) {
  const Rules& rules = problem.rules;
  const Range stage = rangesIn(rules, from.array);
  const auto offered = [&](Range first, Range end) {
    return std::accumulate(supply.capacity.begin() + first, supply.capacity.begin() + end,
                           std::int64_t{0});
  };
  const std::int64_t counted = std::int64_t{from.hash} + 1;
  const std::int64_t mostInArray = std::min(offered(0, stage), problem.n - counted);
  if (mostInArray < (stage == 0 ? 0 : keysNeededFor(rules, stage - 1))) return {};

  const OldNodes old = from.hash == 0 ? OldNodes::None : OldNodes::AllLive;
  const auto nodesFor = [&](std::int64_t keys, RehashSigns signs) {
    return static_cast<std::uint32_t>(
        hashSizeFor(rules, static_cast<std::uint64_t>(keys), from.array, signs));
  };
  std::set<Sizes> sizes = {{from.array, nodesFor(counted, {old, true, true})}};
  if ((rules.recount == Recount::IntegerKeys && problem.space == Space::Insert) ||
      rules.notesDebt())
    sizes.insert({from.array, nodesFor(counted, {.oldNodes = old, .outgrown = true})});
  for (Range range = stage; range < supply.ranges(); ++range) {
    const std::int64_t fewestTaken =
        std::max<std::int64_t>(1, keysNeededFor(rules, range) - mostInArray);
    const std::int64_t mostTaken = std::min(counted, offered(stage, range + 1));
    if (fewestTaken > mostTaken) continue;
    const RehashSigns paid{.oldNodes = old, .growthPays = true};
    for (std::uint32_t nodes = nodesFor(counted - mostTaken, paid);
         nodes <= nodesFor(counted - fewestTaken, {old});
         nodes = nodes == 0 ? nodesFor(1, paid) : 2 * nodes)
      sizes.insert({slotsThrough(rules, range), nodes});
  }
  return {sizes.begin(), sizes.end()};
}

} // namespace

SizeGraph sizeGraph(const Problem& problem) {
  const KeySupply supply(problem);
  SizeGraph graph{{Sizes{}, {}}};
  for (auto& [from, successors] : graph) { // Each lies later in the map, so it is still to come.
    successors = successorsOf(problem, supply, from);
    for (const Sizes to : successors) graph.try_emplace(to);
  }
  return graph;
}

} // namespace luaadv::model
