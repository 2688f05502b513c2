#include "adversary/model/search/certificate.hpp"

#include "adversary/model/encoding/rehash.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

std::string sizesName(Sizes sizes) {
  return std::to_string(sizes.array) + "_" + std::to_string(sizes.hash);
}

/// What the longest path counts for a rehash. No rehash between these sizes costs more.
Int costCounted(const Shape& before, const Shape& after, Cost cost) {
  return RehashTerms{.before = before, .after = after, .movedKeys = before.hash}.cost(cost);
}

/// A rehash from an array part of `slots` that is no edge, or costs more than an edge is taken to.
/// Inserts keep an array part justified, so that is assumed before the rehash and shown after it.
Script missingEdge(const Problem& problem, const SizeGraph& graph, std::uint32_t slots) {
  const Scale scale = Scale::ofEverything(problem).mergedUpTo(slots);
  Script script;
  script.comment("from an array part of " + std::to_string(slots) + " slots");
  Shape before = scale.shape(Sizes{slots});
  before.hash = script.declare<Int>("hash");
  before.hashIs[0] = before.hash <= 0;
  const Shape after = scale.someShape(script, "next");
  const Counts keys = scale.someCounts(script, "keys");
  script.require(sumOf(keys) <= problem.n && before.beyondArray(keys) == before.hash + 1 &&
                 justifiesArray(scale, before, keys));
  const RehashTerms rehash = encodeRehash(script, scale, before, keys, false,
                                          someDebt(script, problem.rules, before), after);
  script.require(rehash.holds);

  std::vector<Bool> nodes;
  std::vector<Bool> edges;
  for (const auto& [from, successors] : graph) {
    if (from.array != slots) continue;
    nodes.push_back(
        script.define("from_" + sizesName(from), within(from.hash, before.hash, from.hash)));
    std::vector<Bool> targets;
    targets.reserve(successors.size());
    for (const Sizes to : successors)
      targets.push_back(within(to.array, after.array, to.array) &&
                        within(to.hash, after.hash, to.hash));
    edges.push_back(nodes.back() && anyOf(targets));
  }
  script.require(anyOf(nodes));
  script.require(!(anyOf(edges) && justifiesArray(scale, after, keys) &&
                   rehash.cost(problem.cost) <= costCounted(before, after, problem.cost)));
  return script;
}

/// Any path that comes to `from` and takes one more edge.
class Window {
public:
  Window(Script& script, Sizes from, const std::vector<Sizes>& successors)
      : script_(script), from_(from) {
    after_.array = script.declare<Int>("next_array");
    after_.hash = script.declare<Int>("next_hash");
    const std::vector<Bool> taken = script.choice("edge", successors.size());
    for (std::size_t at = 0; at < successors.size(); ++at) {
      const Sizes to = successors[at];
      next_[to] = taken[at];
      script.require(implies(taken[at], within(to.array, after_.array, to.array) &&
                                            within(to.hash, after_.hash, to.hash)));
    }
  }

  const Shape& after() const { return after_; }

  /// Whether the path up to `from` ends with `sizes`.
  Bool cameBy(std::span<const Sizes> sizes) {
    if (sizes.empty()) return true;
    std::vector<Bool> each = {sizes.back() == from_};
    for (std::size_t back = 1; back < sizes.size(); ++back)
      each.push_back(was(back, sizes[sizes.size() - 1 - back]));
    return allOf(each);
  }
  /// Whether it does with the edge.
  Bool endsWith(std::span<const Sizes> sizes) {
    const auto edge = next_.find(sizes.back());
    return edge == next_.end() ? false : edge->second && cameBy(sizes.first(sizes.size() - 1));
  }

private:
  Bool was(std::size_t back, Sizes sizes) {
    std::map<Sizes, Bool>& options = earlier_[back];
    if (const auto known = options.find(sizes); known != options.end()) return known->second;
    const auto option =
        script_.declare<Bool>("back" + std::to_string(back) + "_" + sizesName(sizes));
    Bool& another = anyEarlier_[back];
    script_.require(!(option && another));
    another = script_.define("one_of_these", option || another);
    return options[sizes] = option;
  }

  Script& script_;
  Sizes from_;
  Shape after_;
  std::map<Sizes, Bool> next_;
  std::map<std::size_t, std::map<Sizes, Bool>> earlier_;
  std::map<std::size_t, Bool> anyEarlier_;
};

using BoundOfEnding = std::pair<const SizePath, std::uint64_t>;

/// The entries that can bear on an edge from one node.
struct Surroundings {
  std::vector<const BoundOfEnding*> before; ///< They end with the node.
  std::vector<const BoundOfEnding*> after;  ///< They end with an edge from it, or that edge's end.
  std::vector<const SizePath*> refuted;     ///< They end with an edge from it.
};

/// The bound of the longest ending that fits. If none does, Z3 may pick any.
Int boundOf(Script& script, std::vector<const BoundOfEnding*> endings,
            const std::function<Bool(const SizePath&)>& fits) {
  std::ranges::stable_sort(endings, std::greater{},
                           [](const auto* ending) { return ending->first.size(); });
  const auto bound = script.declare<Int>("bound");
  Bool longerFits = false;
  for (const auto* ending : endings) {
    const Bool thisFits = script.define("fits", fits(ending->first));
    script.require(implies(thisFits && !longerFits, within(ending->second, bound, ending->second)));
    longerFits = script.define("one_fits", longerFits || thisFits);
  }
  return bound;
}

/// An edge that costs more than the bound falls by.
Script unpaidEdge(Cost cost, Sizes from, const std::vector<Sizes>& successors,
                  const Surroundings& near) {
  Script script;
  script.comment("from array " + std::to_string(from.array) + ", hash " +
                 std::to_string(from.hash));
  Window path(script, from, successors);
  for (const SizePath* subpath : near.refuted) script.require(!path.endsWith(*subpath));
  const Int before =
      boundOf(script, near.before, [&](const SizePath& ending) { return path.cameBy(ending); });
  const Int after =
      boundOf(script, near.after, [&](const SizePath& ending) { return path.endsWith(ending); });
  script.require(before <
                 costCounted({.array = from.array, .hash = from.hash}, path.after(), cost) + after);
  return script;
}

} // namespace

Query certifyGraph(const Problem& problem, const SizeGraph& graph, Solver& solver) {
  Query query("graph-of-sizes", "Every rehash from a node of the graph is one of its edges.");
  std::optional<std::uint32_t> done;
  for (const auto& [from, successors] : graph)
    if (std::exchange(done, from.array) != from.array)
      solver.refute(missingEdge(problem, graph, from.array), query);
  return query;
}

Query certifyLongestPath(const Problem& problem, const SizeGraph& graph, const PathBounds& bounds,
                         std::uint64_t most, Solver& solver) {
  std::map<Sizes, Surroundings> near;
  for (const BoundOfEnding& entry : bounds.mostAfter) {
    const SizePath& ending = entry.first;
    near[ending.back()].before.push_back(&entry);
    if (ending.size() > 1) near[ending[ending.size() - 2]].after.push_back(&entry);
  }
  for (const SizePath& subpath : bounds.refuted)
    near[subpath[subpath.size() - 2]].refuted.push_back(&subpath);

  Query query("longest-path",
              "The bound on what is to come starts at no more than " + std::to_string(most) +
                  ", and falls by the cost of each edge that ends no refuted subpath.");
  Script start;
  const auto first = start.declare<Int>("at_the_start");
  start.require(first == bounds.mostAfter.at({Sizes{}}) && first > most);
  solver.refute(start, query);
  for (const auto& [from, successors] : graph) {
    if (successors.empty()) continue;
    for (const Sizes to : successors)
      if (const auto entry = bounds.mostAfter.find({to});
          entry != bounds.mostAfter.end() && graph.contains(to))
        near[from].after.push_back(&*entry);
    solver.refute(unpaidEdge(problem.cost, from, successors, near[from]), query);
  }
  return query;
}

} // namespace luaadv::model
