#pragma once

#include "adversary/model/search/size_graph.hpp"

#include <set>

namespace luaadv::model {

/// The paths through a graph of sizes that Z3 has not yet refuted. It keeps a reference to the
/// graph.
class OpenPaths {
public:
  OpenPaths(const SizeGraph& graph, Cost cost) : graph_(graph), cost_(cost) {}

  void exclude(std::span<const Sizes> subpath);
  /// The costliest path, and what its rehashes cost if each reads the array part.
  std::pair<SizePath, std::uint64_t> costliest();
  /// The evidence that no open path costs more, for certificate.hpp.
  PathBounds bounds();

private:
  /// A state of the dynamic programming: the last sizes of a path, as far back as they could be the
  /// start of a refuted subpath.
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
