#pragma once

#include "adversary/model/search/size_graph.hpp"

#include <set>

namespace luaadv::model {

/// The paths of a graph of sizes, less those through refuted subpaths. It keeps a reference to
/// the graph.
class OpenPaths {
public:
  OpenPaths(const SizeGraph& graph, Cost cost) : graph_(graph), cost_(cost) {}

  void exclude(std::span<const Sizes> subpath);
  /// The costliest path, and what its rehashes cost if each reads the array part.
  std::pair<SizePath, std::uint64_t> costliest();
  /// Why no open path costs more.
  PathBounds bounds();

private:
  /// As much of a path's end as may still grow into a refuted subpath.
  struct State {
    SizePath recent;
    std::optional<std::vector<std::pair<State*, std::uint64_t>>> steps;
    std::uint64_t round = 0;
    std::uint64_t bestCost = 0;
    State* bestNext = nullptr;
  };

  State& stateAfter(SizePath recent);
  bool endsRefuted(const SizePath& path) const;
  std::uint64_t costFrom(State& state);

  const SizeGraph& graph_;
  Cost cost_;
  std::set<SizePath> refuted_;
  std::set<SizePath> openings_;
  std::map<SizePath, State> states_;
  std::uint64_t round_ = 0;
};

} // namespace luaadv::model
