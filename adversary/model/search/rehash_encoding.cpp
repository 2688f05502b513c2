#include "adversary/model/search/rehash_encoding.hpp"

#include "adversary/model/search/moves.hpp"

#include <numeric>

namespace luaadv {

RehashEncoding::RehashEncoding(const Problem& problem, std::span<const Sizes> path)
    : problem_(problem), supply_(problem) {
  for (std::size_t at = 0; at < path.size(); ++at) {
    script_.comment("array " + std::to_string(path[at].array) + ", hash " +
                    std::to_string(path[at].hash));
    steps_.push_back(declareCounts(path[at]));
    if (at > 0) requireRehash(steps_[at - 1], steps_[at], path[at - 1], path[at]);
  }
  script_.require(smt("<=", {smt("+", {steps_.back().inArray, smt("+", steps_.back().inHash)}),
                             smtNumber(problem.n)}));
}

Formula RehashEncoding::variable(const std::string& name) {
  return script_.declare(variables_.emplace_back(name + "_" + std::to_string(steps_.size())));
}

std::int64_t RehashEncoding::capacityOf(Range from, Range to) const {
  return std::accumulate(supply_.capacity.begin() + from, supply_.capacity.begin() + to,
                         std::int64_t{0});
}

/// The array part is justified, and no larger one is.
RehashEncoding::Counts RehashEncoding::declareCounts(Sizes sizes) {
  const Rules& rules = problem_.rules;
  Counts counts{rangesIn(rules, sizes.array), variable("array"), variable("taken"), {}};
  script_.require(
      smt("<=", {smtNumber(counts.stage == 0 ? 0 : keysNeededFor(rules, counts.stage - 1)),
                 counts.inArray, smtNumber(capacityOf(0, counts.stage))}));
  for (Range range = counts.stage; range < supply_.ranges() + supply_.fillers.size(); ++range) {
    const Formula keys = counts.inHash.emplace_back(variable("range" + std::to_string(range)));
    script_.require(
        smt("<=", {"0", keys,
                   smtNumber(range < supply_.ranges() ? supply_.capacity[range] : problem_.n)}));
    if (range >= supply_.ranges()) continue;
    const Formula tooFew = smt("<", {smt("+", {counts.inArray, smt("+", counts.inHash)}),
                                     smtNumber(keysNeededFor(rules, range))});
    script_.require(smt("or", {smt("<=", {keys, "0"}), tooFew}));
  }
  script_.require(smt("<=", {smt("+", counts.inHash), smtNumber(sizes.hash)}));
  return counts;
}

void RehashEncoding::requireRehash(const Counts& before, const Counts& after, Sizes from,
                                   Sizes to) {
  const Range gained = after.stage - before.stage;
  for (std::size_t at = 0; at < after.inHash.size(); ++at)
    script_.require(smt(">=", {after.inHash[at], before.inHash[at + gained]}));
  const Formula staying = smt("+", after.inHash);
  script_.require(smt("=", {smt("+", {after.taken, staying}), smtNumber(from.hash + 1)}));
  const auto keysBelow = [&](Range ranges) {
    return smt("+", {before.inHash.begin(), before.inHash.begin() + ranges});
  };
  script_.require(smt(
      "<=", {keysBelow(gained), after.taken, smtNumber(capacityOf(before.stage, after.stage))}));
  script_.require(smt("<=", {before.inArray, smt("-", {after.inArray, after.taken}),
                             smtNumber(capacityOf(0, before.stage))}));
  if (gained == 0) return; // The path itself has the one size that this rehash can choose.
  script_.require(smt(">", {after.taken, keysBelow(gained - 1)})); // The top range must hold a key.
  const auto most = [&](std::uint32_t nodes) {
    return smtNumber(mostKeysFor(problem_.rules, nodes, to.array, {}).value_or(0));
  };
  script_.require(smt("<=", {staying, most(to.hash)}));
  if (to.hash > 0) script_.require(smt(">", {staying, most(to.hash / 2)}));
}

Plan RehashEncoding::decode(const Solution& solution) const {
  const std::vector<Range> ranges = supply_.all();
  std::vector<std::int64_t> live(ranges.size());
  Plan plan;
  const auto fillTo = [&](Range from, Range to, std::int64_t total) { // Highest first.
    std::int64_t count =
        total - std::accumulate(live.begin() + from, live.begin() + to, std::int64_t{0});
    for (Range at = to; at-- > from && count > 0;) {
      const std::int64_t placed =
          at < supply_.ranges() ? std::min(count, supply_.capacity[at] - live[at]) : count;
      plan.push_back({Change::Insert, ranges[at], static_cast<std::uint32_t>(placed)});
      live[at] += placed;
      count -= placed;
    }
  };
  for (std::size_t step = 1; step < steps_.size(); ++step) {
    const Counts& counts = steps_[step];
    const Range oldStage = steps_[step - 1].stage;
    fillTo(0, oldStage, solution[counts.inArray] - solution[counts.taken]);
    fillTo(oldStage, counts.stage, solution[counts.taken]);
    for (Range at = counts.stage; at < ranges.size(); ++at)
      fillTo(at, at + 1, solution[counts.inHash[at - counts.stage]]);
  }
  return plan;
}

} // namespace luaadv
