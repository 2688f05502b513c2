#include "adversary/programs/shrink.hpp"

#include "adversary/programs/mutation.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace luaadv::programs {

bool shrinkOnce(const Program& program, const Repertoire& repertoire, ShrinkEffort effort,
                Random& random, const std::function<bool(std::span<const Program>)>& adoptFirst) {
  const auto adoptPlainest = [&, now = clutter(program)](std::vector<Program> candidates) {
    std::erase_if(candidates, [&](const Program& other) {
      return clutter(other) >= now || operationsPerN(other) == 0;
    });
    std::ranges::stable_sort(candidates, {}, clutter);
    return adoptFirst(candidates);
  };
  const std::vector<Program> near = neighbours(program, repertoire);
  if (adoptPlainest(near)) return true;
  // Often a step works only together with another.
  std::vector<Program> farther;
  farther.reserve(static_cast<std::size_t>(effort.randomSteps));
  for (int count = 0; count < effort.randomSteps; ++count)
    farther.push_back(mutated(random.pick(near), repertoire, random));
  for (int count = 0; count < effort.expandedNeighbours; ++count)
    std::ranges::move(neighbours(random.pick(near), repertoire), std::back_inserter(farther));
  return adoptPlainest(std::move(farther));
}

void shrinkFully(const Program& program, const Repertoire& repertoire, ShrinkEffort effort,
                 std::size_t perRequest, const Budget& budget,
                 const std::function<bool(std::span<const Program>)>& adoptFirst) {
  std::unordered_set<std::string> tried;
  const auto offer = [&](std::span<const Program> programs) {
    std::vector<Program> request;
    for (const Program& other : programs) {
      if (budget.expired()) return false;
      if (tried.insert(loopsText(other)).second) request.push_back(other);
      if (request.size() == perRequest && adoptFirst(std::exchange(request, {}))) return true;
    }
    return !request.empty() && adoptFirst(request);
  };
  Random random(budget.seed);
  while (shrinkOnce(program, repertoire, effort, random, offer)) {
  }
}

} // namespace luaadv::programs
