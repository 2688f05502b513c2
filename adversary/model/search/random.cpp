#include "adversary/model/search/engines.hpp"
#include "adversary/support/parallel.hpp"

namespace luaadv::model {
namespace {

Sequence uniformSequence(const Problem& problem, Random random) {
  const std::int64_t n = problem.n;
  Sequence operations;
  if (problem.space == Space::Churn) {
    std::vector<std::int64_t> live;
    const double deleting = static_cast<double>(random.below(kMostDeletesPercent)) / 100;
    while (std::ssize(operations) < n) {
      if (live.empty() || !random.chance(deleting)) {
        operations.push_back(Operation::insert(live.emplace_back(random.between(-n, n))));
        continue;
      }
      std::swap(random.pick(live), live.back());
      operations.push_back(Operation::erase(live.back()));
      live.pop_back();
    }
    return operations;
  }
  for (std::int64_t key = problem.space == Space::Insert ? -n : 1; key <= n; ++key)
    operations.push_back(Operation::insert(key));
  random.shuffle(operations);
  operations.resize(problem.n);
  return operations;
}

} // namespace

/// The baseline that other engines have to beat. Each sequence depends on its number alone, so only
/// the number of the best is kept, and the threads do not affect the outcome.
SearchResult randomSearch(const Problem& problem, const Budget& budget) {
  const std::uint64_t round = std::max(kFewestInRound, kOperationsPerRound / problem.n);
  std::uint64_t tried = 0;
  std::uint64_t bestTry = 0;
  SearchResult best;
  do {
    budget.progress("playing random sequences to their end");
    const std::uint64_t count =
        budget.evaluations ? std::min(round, *budget.evaluations - tried) : round;
    const auto costs = parallelMap(count, budget.jobs, [&](std::size_t index) {
      return replayed(problem.rules, uniformSequence(problem, Random(budget.seed, tried + index)))
          .costs()[problem.cost];
    });
    for (const std::uint64_t cost : costs) {
      if (cost > best.cost) std::tie(best.cost, bestTry) = std::pair{cost, tried};
      ++tried;
    }
  } while (!budget.spent(tried));
  best.operations = uniformSequence(problem, Random(budget.seed, bestTry));
  best.engine = "random";
  return best;
}

} // namespace luaadv::model
