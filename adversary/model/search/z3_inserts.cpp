// The Z3 search: finds the costliest sequence of n inserts, and proves that none costs more.
//
// With inserts alone the sizes only move forward, so a sequence is a path through a small acyclic
// graph of sizes (size_graph.hpp), and the path fixes the cost. One formula for all paths would
// leave Z3 to enumerate them. Instead, dynamic programming proposes the costliest path not yet
// excluded. Z3 either finds keys for it, and then it is the optimum, or refutes a short subpath of
// it, which excludes every path through that subpath. Last, Z3 checks the whole argument
// (certificate.hpp).
//
// With deletes there is no such graph: see z3_churn.cpp and z3_turns.cpp.

#include "adversary/model/search/certificate.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/model/search/open_paths.hpp"
#include "adversary/model/search/subpath.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::model {
namespace {

class SubpathRefuter {
public:
  SubpathRefuter(const Problem& problem, Solver& solver)
      : problem_(problem), scale_(Scale::of(problem)), solver_(solver) {}

  /// The shortest subpath of `path` that Z3 refutes, if any.
  std::optional<std::span<const Sizes>> refute(std::span<const Sizes> path) {
    for (std::size_t length = 2; length <= path.size(); ++length) {
      for (std::size_t end = path.size(); end >= length; --end)
        if (const auto subpath = path.subspan(end - length, length); !possible(subpath))
          return subpath;
      if (length == kUsualRefutation && possible(path)) break;
    }
    return std::nullopt;
  }

  /// For a path that is not refuted.
  Plan planFor(const SizePath& path) {
    const SubpathFormula formula(problem_, scale_, path);
    Solver::Session session(solver_, formula.script());
    const auto reading = session.solve(formula.readsEachTime());
    return formula.planIn(reading ? *reading : session.solve().value());
  }

  const Query& refutations() const { return refutations_; }

private:
  bool possible(std::span<const Sizes> subpath) {
    const SizePath key(subpath.begin(), subpath.end());
    if (possible_.contains(key)) return true;
    const SubpathFormula formula(problem_, scale_, subpath);
    if (solver_.satisfiable(formula.script())) return possible_.insert(key).second;
    refutations_.add(formula.script());
    return false;
  }

  const Problem& problem_;
  Scale scale_;
  Solver& solver_;
  std::set<SizePath> possible_;
  Query refutations_{"refuted-stretches", "No inserts take a table through these sizes."};
};

/// Excludes paths until the costliest that is left has keys. False if the time is up before that.
bool closeIn(const Problem& problem, const Budget& budget, std::uint64_t unavoidable,
             OpenPaths& paths, SubpathRefuter& refuter, SearchResult& best) {
  while (!budget.expired()) {
    const auto [path, ofRehashes] = paths.costliest();
    const std::uint64_t cost = unavoidable + ofRehashes;
    if (cost <= best.cost && !best.operations.empty()) return true;
    budget.progress("between " + grouped(best.cost) + " and " + grouped(cost));
    if (const auto subpath = refuter.refute(path)) {
      paths.exclude(*subpath);
      continue;
    }
    SearchResult real = realize(problem, refuter.planFor(path));
    if (real.cost >= best.cost) {
      best.operations = std::move(real.operations);
      best.cost = real.cost;
    }
    return true;
  }
  return false;
}

} // namespace

SearchResult z3InsertSearch(const Problem& problem, const Budget& budget, SearchResult best) try {
  const SizeGraph graph = sizeGraph(problem);
  const std::uint64_t unavoidable = problem.cost == Cost::Calls ? problem.n : 0;
  OpenPaths paths(graph, problem.cost);
  Solver solver(budget);
  const Query complete = certifyGraph(problem, graph, solver);
  SubpathRefuter refuter(problem, solver);
  for (const double share : kRefutingShares) {
    const bool ended = closeIn(problem, budget.part(share), unavoidable, paths, refuter, best);
    budget.progress("checking the bound");
    const std::uint64_t most = paths.costliest().second;
    if (unavoidable + most < best.cost)
      throw std::logic_error("Z3 refuted a sequence that the table replays");
    const Query longest = certifyLongestPath(problem, graph, paths.bounds(), most, solver);
    best.queries = {refuter.refutations(), complete, longest};
    best.bound = unavoidable + most;
    if (ended) break;
  }
  return best;
} catch (const OutOfTime&) {
  return best; // With the last bound that was checked.
}

} // namespace luaadv::model
