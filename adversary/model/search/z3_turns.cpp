// For a long sequence Z3 looks for a turn, in a table of any size that the operations can build.
// The sequence is the way in, and then as many turns as fit. That is no proof: it could do better
// by never returning to a state.

#include "adversary/model/cycles/tuning.hpp"
#include "adversary/model/cycles/turn.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

/// Cut to the problem's length.
Plan unrolled(const Lasso& lasso, std::uint64_t length) {
  Plan plan;
  for (const Plan* part = &lasso.wayIn; length > 0; part = &lasso.turn)
    for (Batch batch : *part) {
      batch.count = static_cast<std::uint32_t>(std::min<std::uint64_t>(batch.count, length));
      length -= batch.count;
      if (batch.count > 0) plan.push_back(batch);
    }
  return plan;
}

/// `whole`, where an array part has the first band at most, or ends with one of a few up to `top`.
/// One question for each such window is much quicker than one for all sizes.
Scale windowOf(const Scale& whole, std::size_t top) {
  Scale window = whole;
  auto& bands = window.bands;
  const auto place = [&](std::size_t band) {
    return bands.begin() + static_cast<std::ptrdiff_t>(band);
  };
  const auto fillers =
      std::ranges::find_if(bands, [](const Band& band) { return band.kind != Band::Kind::Sizing; });
  bands.erase(std::min(place(top + 1), fillers), fillers);
  if (top <= kArraySizes) return window;
  const std::size_t lower = top - kArraySizes;
  for (std::size_t band = 1; band < lower; ++band)
    bands[lower].supply = *bands[lower].supply + *bands[band].supply;
  bands[lower].kind = Band::Kind::Blurred;
  bands.erase(place(1), place(lower));
  return window;
}

class TurnSearch {
public:
  TurnSearch(const Problem& problem, const Budget& budget)
      : problem_(problem), budget_(budget), solver_(budget) {}

  /// The lassos that it found, each more promising than the last.
  std::vector<Lasso> run() && {
    try {
      const Scale whole = Scale::of(problem_);
      const std::size_t ranges = std::max<std::size_t>(KeySupply(problem_).ranges(), 1);
      for (std::size_t rehashes = 1; rehashes <= kMostRehashesInLongTurn; ++rehashes)
        for (std::size_t below = 0; below < std::min(ranges, kWindows); ++below)
          improveWith(windowOf(whole, ranges - 1 - below), rehashes);
    } catch (const OutOfTime&) {
      budget_.progress("Z3 ran out of time");
    }
    return std::move(lassos_);
  }

private:
  void improveWith(const Scale& scale, std::size_t rehashes) {
    Script script;
    const TurnTerms turn = TurnTerms::some(script, scale, rehashes);
    const Int keys = script.define("keys", sumOf(turn.live));
    const Int length = script.define("length", turn.operations());
    const Int cost = script.define("cost", turn.cost(problem_.cost));
    script.require(keys + length <= problem_.n);
    for (const MoveTerms& step : turn.steps)
      script.require(step.reused <= 0 || step.rehash.before.hash <= kLargestHashForReuse);
    Solver::Session session(solver_, script);

    // What the turns cost in all is a product of unknowns. With the keys in steps, it is linear.
    const auto promises = [&](std::int64_t total) {
      std::vector<Bool> ways;
      for (std::int64_t step = 1; step < kWayInSteps; ++step) {
        const std::int64_t wayIn = problem_.n * step / kWayInSteps;
        ways.push_back(keys <= wayIn && (problem_.n - wayIn) * cost > total * length);
      }
      return anyOf(ways);
    };
    const auto improvesBy = [&](double gain) {
      const auto demanded = static_cast<std::int64_t>(gain * static_cast<double>(promised_));
      while (!budget_.spent(questions_++)) {
        const auto solution = session.attempt(promises(demanded), kEffortForALongTurn);
        if (!solution) break;
        const Turn found = turn.in(*solution);
        if (const auto lasso = lassoOf(scale, found)) {
          lassos_.push_back(*lasso);
          promised_ = std::max(demanded + 1, (problem_.n - (*solution)[keys]) * (*solution)[cost] /
                                                 (*solution)[length]);
          budget_.progress("turns that cost " + grouped(promised_));
          return true;
        }
        std::vector<Bool> sameSizes(rehashes);
        for (std::size_t at = 0; at < rehashes; ++at)
          sameSizes[at] = turn.moves[at].after == scale.shape(found.moves[at].after);
        script.require(!allOf(sameSizes));
      }
      return false;
    };
    if (!improvesBy(kDemandedGains.back())) return; // As in most windows.
    for (const double gain : kDemandedGains)
      while (improvesBy(gain)) {
      }
  }

  const Problem& problem_;
  const Budget& budget_;
  Solver solver_;
  std::vector<Lasso> lassos_;
  std::int64_t promised_ = 0;
  std::uint64_t questions_ = 0;
};

} // namespace

SearchResult z3TurnSearch(const Problem& problem, const Budget& budget) {
  const Budget searching = budget.part(kBeamShare);
  const std::vector<Lasso> lassos = TurnSearch(problem, searching).run();
  // Real keys can fall short of what the counts promise; then an earlier lasso gets its turn.
  SearchResult best = realize(problem, {});
  for (auto lasso = lassos.rbegin(); lasso != lassos.rend(); ++lasso) {
    if (lasso != lassos.rbegin() && budget.expired()) break;
    const Plan plan = unrolled(*lasso, problem.n);
    if (plannedCost(problem, plan) <= best.cost) continue;
    SearchResult real = realize(problem, plan, budget);
    if (real.cost > best.cost) best = std::move(real);
  }
  return best;
}

} // namespace luaadv::model
