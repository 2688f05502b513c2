#include "adversary/model/search/open_paths.hpp"

#include <algorithm>

namespace luaadv::model {

void OpenPaths::exclude(std::span<const Sizes> subpath) {
  refuted_.emplace(subpath.begin(), subpath.end());
  // Only a step from one of its sizes can end it, or lead to a state that is new.
  for (std::size_t length = 2; length < subpath.size(); ++length)
    openings_.emplace(subpath.begin(), subpath.begin() + static_cast<std::ptrdiff_t>(length));
  for (auto& [recent, state] : states_)
    if (std::ranges::count(subpath.first(subpath.size() - 1), recent.back()) > 0)
      state.steps.reset();
}

std::pair<SizePath, std::uint64_t> OpenPaths::costliest() {
  ++round_;
  State* state = &stateAfter({Sizes{}});
  const std::uint64_t cost = costFrom(*state);
  SizePath path;
  for (; state != nullptr; state = state->bestNext) path.push_back(state->recent.back());
  return {path, cost};
}

PathBounds OpenPaths::bounds() {
  ++round_;
  PathBounds bounds{{refuted_.begin(), refuted_.end()}, {}};
  for (const auto& [sizes, successors] : graph_)
    bounds.mostAfter[{sizes}] = costFrom(stateAfter({sizes}));
  for (const SizePath& opening : openings_)
    bounds.mostAfter[opening] = costFrom(stateAfter(opening));
  return bounds;
}

OpenPaths::State& OpenPaths::stateAfter(SizePath recent) {
  while (recent.size() > 1 && !openings_.contains(recent)) recent.erase(recent.begin());
  return states_.try_emplace(recent, State{recent}).first->second;
}

bool OpenPaths::endsRefuted(const SizePath& path) const {
  for (auto start = path.begin(); start + 1 != path.end(); ++start)
    if (refuted_.contains({start, path.end()})) return true;
  return false;
}

std::uint64_t OpenPaths::costFrom(State& state) {
  if (std::exchange(state.round, round_) == round_) return state.bestCost;
  if (!state.steps) {
    state.steps.emplace();
    const Sizes from = state.recent.back();
    for (const Sizes to : graph_.at(from)) {
      SizePath longer = state.recent;
      longer.push_back(to);
      if (!endsRefuted(longer))
        state.steps->emplace_back(&stateAfter(longer),
                                  costOf({from, to, true, 0, from.hash}, cost_));
    }
  }
  state.bestCost = 0;
  state.bestNext = nullptr;
  for (const auto& [next, gain] : *state.steps)
    if (const std::uint64_t cost = gain + costFrom(*next); cost > state.bestCost)
      std::tie(state.bestCost, state.bestNext) = std::pair{cost, next};
  return state.bestCost;
}

} // namespace luaadv::model
