#include "adversary/model/simulate/simulate.hpp"

#include "adversary/programs/counts.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/parallel.hpp"
#include "core/operation.hpp"

#include <numeric>

namespace luaadv::model {
namespace {

constexpr std::uint64_t kMoments = 100;
constexpr std::uint64_t kRunsPerWave = 64;

/// One run, as a simulation of its own. `next` gives each operation in turn.
template <class Next>
Simulation observe(const Rules& rules, std::uint64_t operations, const Budget& budget, Next next) {
  Table table(rules);
  Simulation run{.runs = 1, .arrayInUseAt = 1};
  const auto arrayKeys = [&] {
    return std::accumulate(table.census().begin(),
                           table.census().begin() + rangesIn(rules, table.sizes().array), 0.0);
  };
  const auto total = static_cast<double>(operations);
  ClockLook look;
  for (std::uint64_t moment = 1; moment <= kMoments; ++moment) {
    while (table.costs().ops < operations * moment / kMoments) {
      if (look.isDue(table) && budget.expired()) return {};
      if (!perform(table, next())) continue;
      ++run.rehashesBySize[table.sizes().hash];
      if (arrayKeys() >= total / 100)
        run.arrayInUseAt =
            std::min(run.arrayInUseAt, static_cast<double>(table.costs().ops) / total);
    }
    run.timeline.push_back({static_cast<double>(table.costs().ops),
                            static_cast<double>(table.costs().rehashes), arrayKeys()});
  }
  for (std::size_t cost = 0; cost < run.costs.size(); ++cost)
    run.costs[cost] = static_cast<double>(table.costs()[static_cast<Cost>(cost)]);
  return run;
}

/// sum = keep * sum + weight * run
void blend(Simulation& sum, double keep, const Simulation& run, double weight) {
  const auto mix = [&](double& into, double value) { into = keep * into + weight * value; };
  for (auto& [size, count] : sum.rehashesBySize) count *= keep;
  for (const auto& [size, count] : run.rehashesBySize) sum.rehashesBySize[size] += weight * count;
  for (std::size_t cost = 0; cost < sum.costs.size(); ++cost) mix(sum.costs[cost], run.costs[cost]);
  sum.timeline.resize(run.timeline.size());
  for (std::size_t at = 0; at < run.timeline.size(); ++at)
    for (const auto field : {&Simulation::Checkpoint::operations, &Simulation::Checkpoint::rehashes,
                             &Simulation::Checkpoint::arrayKeys})
      mix(sum.timeline[at].*field, run.timeline[at].*field);
  mix(sum.arrayInUseAt, run.arrayInUseAt);
}

Simulation meanOfRuns(std::uint64_t runs, const Budget& budget,
                      const std::function<Simulation(Random)>& runOnce) {
  Simulation sum;
  std::atomic<std::uint64_t> started = 0;
  for (std::uint64_t first = 0; first < runs && !budget.expired(); first += kRunsPerWave)
    for (const Simulation& run :
         parallelMap(std::min(kRunsPerWave, runs - first), budget.jobs, [&](std::size_t index) {
           budget.progress("run " + grouped(++started) + " of " + grouped(runs));
           return budget.expired() ? Simulation{} : runOnce(Random(budget.seed, first + index));
         })) {
      if (run.runs > 0) blend(sum, 1, run, 1);
      sum.runs += run.runs;
    }
  Simulation mean{sum.runs};
  if (sum.runs > 0) blend(mean, 0, sum, 1 / static_cast<double>(sum.runs));
  return mean;
}

} // namespace

Simulation simulateChurn(const Rules& rules, double p, std::uint64_t operations, std::uint64_t runs,
                         const Budget& budget) {
  return meanOfRuns(runs, budget, [&](Random random) {
    std::vector<std::uint64_t> live;
    return observe(rules, operations, budget, [&]() -> Operation {
      // The generator never repeats, so each number is a new string with a uniform hash.
      if (live.empty() || random.chance(p))
        return {{Kind::String, live.emplace_back(random.next())}, kTrue};
      const std::uint64_t chosen = std::exchange(random.pick(live), live.back());
      live.pop_back();
      return {{Kind::String, chosen}, Value::nil()};
    });
  });
}

Simulation simulatePermutations(const Rules& rules, std::uint32_t n, std::uint64_t runs,
                                const Budget& budget) {
  return meanOfRuns(runs, budget, [&](Random random) {
    std::vector<std::uint32_t> keys(n);
    std::iota(keys.begin(), keys.end(), 1);
    random.shuffle(keys);
    return observe(rules, n, budget,
                   [key = keys.begin()]() mutable { return Operation::insert(*key++); });
  });
}

} // namespace luaadv::model
