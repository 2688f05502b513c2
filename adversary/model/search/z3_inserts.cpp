// With inserts alone the sizes only move forward, so a sequence is a path through a small acyclic
// graph of sizes, and the path fixes the cost. One formula for all paths leaves Z3 to enumerate
// them. Instead, dynamic programming proposes the costliest path not yet excluded. Z3 either finds
// keys for it, and then it is the optimum, or refutes a short stretch of it, which excludes every
// path through that stretch.

#include "adversary/model/search/engines.hpp"
#include "adversary/model/search/rehash_encoding.hpp"
#include "adversary/support/format.hpp"

#include <set>

namespace luaadv {
namespace {

/// The graph of sizes, less the paths through refuted stretches.
class OpenPaths {
public:
  explicit OpenPaths(const Problem& problem)
      : problem_(problem), ranges_(KeySupply(problem).ranges()) {}

  void exclude(std::span<const Sizes> stretch) {
    refuted_.emplace(stretch.begin(), stretch.end());
    for (std::size_t length = 2; length < stretch.size(); ++length)
      if (openings_.emplace(stretch.begin(), stretch.begin() + static_cast<std::ptrdiff_t>(length))
              .second)
        states_.clear();
    for (auto& [recent, state] : states_)
      if (recent.back() == stretch[stretch.size() - 2]) state.steps.reset();
  }

  /// The costliest path, and its cost.
  std::pair<SizePath, std::uint64_t> costliest() {
    ++round_;
    State* state = &stateAfter({Sizes{}});
    const std::uint64_t cost = costFrom(*state) + (problem_.cost == Cost::Calls ? problem_.n : 0);
    SizePath path;
    for (; state != nullptr; state = state->bestNext) path.push_back(state->recent.back());
    return {path, cost};
  }

private:
  /// As much of a path's end as may still grow into a refuted stretch.
  struct State {
    SizePath recent;
    std::optional<std::vector<std::pair<State*, std::uint64_t>>> steps;
    std::uint64_t round = 0;
    std::uint64_t bestCost = 0;
    State* bestNext = nullptr;
  };

  State& stateAfter(SizePath recent) {
    while (recent.size() > 1 && !openings_.contains(recent)) recent.erase(recent.begin());
    return states_.try_emplace(recent, State{recent}).first->second;
  }

  /// Either the hash part grows, or the array part does and takes at least one key from it.
  std::vector<Sizes> successors(Sizes from) const {
    const Rules& rules = problem_.rules;
    if (from.hash >= problem_.n) return {};
    const RehashSigns wasted{from.hash == 0 ? OldNodes::None : OldNodes::AllLive, true};
    std::vector<Sizes> sizes = {{from.array, static_cast<std::uint32_t>(hashSizeFor(
                                                 rules, from.hash + 1, from.array, wasted))}};
    for (Range range = rangesIn(rules, from.array); range < ranges_; ++range)
      for (auto nodes = static_cast<std::uint32_t>(hashSizeFor(rules, from.hash, 0, {}));;
           nodes /= 2) {
        sizes.push_back({slotsThrough(rules, range), nodes});
        if (nodes == 0) break;
      }
    return sizes;
  }

  bool endsRefuted(const SizePath& path) const {
    for (auto start = path.begin(); start + 1 != path.end(); ++start)
      if (refuted_.contains({start, path.end()})) return true;
    return false;
  }

  std::uint64_t costFrom(State& state) {
    if (std::exchange(state.round, round_) == round_) return state.bestCost;
    if (!state.steps) {
      state.steps.emplace();
      const Sizes from = state.recent.back();
      for (const Sizes to : successors(from)) {
        SizePath longer = state.recent;
        longer.push_back(to);
        if (!endsRefuted(longer))
          state.steps->emplace_back(&stateAfter(longer),
                                    costOf({from, to, true, 0, from.hash}, problem_.cost));
      }
    }
    state.bestCost = 0;
    state.bestNext = nullptr;
    for (const auto& [next, gain] : *state.steps)
      if (const std::uint64_t cost = gain + costFrom(*next); cost > state.bestCost)
        std::tie(state.bestCost, state.bestNext) = std::pair{cost, next};
    return state.bestCost;
  }

  const Problem& problem_;
  Range ranges_;
  std::set<SizePath> refuted_;
  std::set<SizePath> openings_;
  std::map<SizePath, State> states_;
  std::uint64_t round_ = 0;
};

class StretchRefuter {
public:
  StretchRefuter(const Problem& problem, const Budget& budget)
      : problem_(problem), solver_(budget) {}

  /// The shortest stretch of `path` that Z3 refutes, if any. Throws OutOfTime.
  std::optional<std::span<const Sizes>> refute(std::span<const Sizes> path) {
    for (std::size_t length = 2; length <= path.size(); ++length) {
      for (std::size_t end = path.size(); end >= length; --end)
        if (const auto stretch = path.subspan(end - length, length); !possible(stretch))
          return stretch;
      if (length == kUsualRefutation && possible(path)) break;
    }
    return std::nullopt;
  }

  Plan planFor(const SizePath& path) {
    const RehashEncoding encoding(problem_, path);
    return encoding.decode(ask(encoding, encoding.variables()));
  }

  Query refutations() const {
    return {"refuted-stretches",
            "; Z3 answered unsat to each of these.\n(set-logic ALL)\n" + refutations_};
  }

  struct OutOfTime {};

private:
  Solution ask(const RehashEncoding& encoding, const std::vector<std::string>& wanted = {}) {
    Solution solution = solver_.solveSmall(encoding.script(), wanted);
    if (solution.answer == Answer::Timeout) throw OutOfTime{};
    return solution;
  }

  bool possible(std::span<const Sizes> stretch) {
    const SizePath key(stretch.begin(), stretch.end());
    if (possible_.contains(key)) return true;
    const RehashEncoding encoding(problem_, stretch);
    if (ask(encoding).answer == Answer::Sat) return possible_.insert(key).second;
    refutations_ += "(push 1)\n" + encoding.script().text() + "(check-sat)\n(pop 1)\n";
    return false;
  }

  const Problem& problem_;
  Solver solver_;
  std::set<SizePath> possible_;
  std::string refutations_;
};

} // namespace

SearchResult z3InsertSearch(const Problem& problem, const Budget& budget, SearchResult best) {
  OpenPaths paths(problem);
  StretchRefuter refuter(problem, budget);
  try {
    for (;;) {
      const auto [path, cost] = paths.costliest();
      if (cost < best.cost) throw std::logic_error("Z3 refuted a sequence that the table replays");
      best.bound = cost;
      if (cost == best.cost && !best.operations.empty()) break;
      budget.progress("between " + grouped(best.cost) + " and " + grouped(cost));
      if (const auto stretch = refuter.refute(path)) {
        paths.exclude(*stretch);
        continue;
      }
      best = realize(problem, refuter.planFor(path));
      if (best.cost != cost)
        throw std::logic_error("the encoding of inserts disagrees with the table");
    }
  } catch (const StretchRefuter::OutOfTime&) {
    budget.progress("Z3 ran out of time"); // The bound so far still holds.
  }
  best.queries = {refuter.refutations()};
  return best;
}

} // namespace luaadv
