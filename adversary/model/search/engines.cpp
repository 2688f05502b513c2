#include "adversary/model/search/engines.hpp"

#include "core/names.hpp"

namespace luaadv::model {
namespace {

SearchResult greedy(const Problem& problem, const Budget& budget) {
  return problem.cost == Cost::Probes ? collisionSearch(problem, budget)
                                      : greedySearch(problem, budget);
}

/// Greedy often has the optimum already, and then Z3 only has to show that nothing costs more.
SearchResult z3AfterGreedy(const Problem& problem, const Budget& budget) {
  SearchResult best = greedySearch(problem, budget.part(kOpeningShare), kOpeningBeam);
  const std::uint64_t opening = best.cost;
  best = (problem.space == Space::Churn ? z3ChurnSearch : z3InsertSearch)(problem, budget,
                                                                          std::move(best));
  best.engine = best.optimal() || best.cost > opening ? "z3" : "greedy";
  return best;
}

/// Where a proof is unlikely, the answer is Z3's own.
SearchResult z3(const Problem& problem, const Budget& budget) {
  if (problem.space != Space::Churn || problem.n <= kLongestQuickZ3Churn)
    return z3AfterGreedy(problem, budget);
  const bool mayProve = problem.n <= kLongestZ3Churn;
  SearchResult best = z3TurnSearch(problem, budget.part(mayProve ? kOpeningShare : 1));
  if (mayProve) best = z3ChurnSearch(problem, budget, std::move(best));
  best.engine = "z3";
  return best;
}

/// Tries the exact engine that suits the problem. Without a proof, greedy gets the rest of the
/// time, and keeps whatever bound was proved.
SearchResult automatic(const Problem& problem, const Budget& budget) {
  SearchResult exact;
  if (problem.space != Space::Churn && problem.n <= kAutoZ3Ops && !refusal(Engine::Z3, problem))
    exact = z3AfterGreedy(problem, budget.part(kProofShare));
  else if (problem.n <= kAutoExhaustiveOps && !refusal(Engine::Exhaustive, problem))
    exact = exhaustiveSearch(problem, budget.part(kProofShare));
  if (exact.optimal()) return exact;
  SearchResult found = greedy(problem, budget);
  if (found.cost < exact.cost) return exact;
  found.bound = exact.bound;
  found.queries = std::move(exact.queries);
  return found;
}

} // namespace

std::optional<std::string> refusal(Engine engine, const Problem& problem) {
  if (engine != Engine::Z3 && engine != Engine::Exhaustive) return std::nullopt;
  if (problem.cost == Cost::Probes)
    return "it reasons about counts of keys, and probes depend on where each key lies";
  if (engine == Engine::Exhaustive && problem.n > kLongestExhaustive)
    return "its limit is " + std::to_string(kLongestExhaustive) + " operations";
  if (engine == Engine::Z3 && problem.space == Space::Insert &&
      KeySupply(problem).fillers.size() > 1)
    return "under read-debt or hash-floor-when=wasted-read the kind of each key decides the sizes, "
           "which its encoding of inserts leaves out";
  return std::nullopt;
}

SearchResult search(Engine engine, const Problem& problem, const Budget& budget) {
  if (const auto reason = refusal(engine, problem))
    throw InputError("engine " + nameOf(kEngineNames, engine) + " cannot do this: " + *reason +
                     "; use --engine greedy");
  switch (engine) {
  case Engine::Greedy: return greedy(problem, budget);
  case Engine::Z3: return z3(problem, budget);
  case Engine::Exhaustive: return exhaustiveSearch(problem, budget);
  case Engine::Random: return randomSearch(problem, budget);
  case Engine::Auto: break;
  }
  return automatic(problem, budget);
}

} // namespace luaadv::model
