// `CountTable` as a formula, one operation at a time. Z3 is asked for a sequence that costs more
// than the best so far, again and again, until it answers that there is none.

#include "adversary/model/encoding/rehash.hpp"
#include "adversary/model/problem/realize.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::model {
namespace {

/// What the adversary picks for one operation.
struct Choice {
  std::vector<Bool> band;
  std::vector<Bool> change; ///< By Change.
  Bool rehashes = false;

  Bool is(Change wanted) const { return change[static_cast<std::size_t>(wanted)]; }
};

class BoundedChurn {
public:
  explicit BoundedChurn(const Problem& problem)
      : problem_(problem), rules_(problem.rules), scale_(Scale::of(problem)),
        shape_(scale_.shape(ShapeIndex{})), live_(scale_.bands.size()) {
    while (picks_.size() < problem.n) addOperation();
  }

  Script costsMoreThan(std::uint64_t cost) const {
    Script question = script_;
    question.require(cost_ > cost);
    return question;
  }

  Plan planIn(const Solution& solution) const {
    Plan plan;
    for (const Choice& pick : picks_)
      plan.push_back({static_cast<Change>(solution.chosen(pick.change)),
                      scale_.rangeOfBand(solution.chosen(pick.band)), 1});
    return plan;
  }

private:
  void addOperation() {
    using enum Change;
    const std::string name = "op" + std::to_string(picks_.size());
    script_.comment(name);
    Choice pick{script_.choice(name + "_band", scale_.bands.size()),
                script_.choice(name + "_change", KeySupply::changes(Space::Churn).size())};

    std::vector<Bool> beyond;
    Counts counted;
    for (std::size_t band = 0; band < live_.size(); ++band) {
      beyond.push_back(pick.band[band] && !shape_.covers[band]);
      counted.push_back(count(
          "counted", live_[band] + onlyIf(pick.band[band], ifElse(pick.is(Delete), Int(-1), 1))));
      live_[band] =
          count("live", counted[band] - onlyIf(pick.band[band] && pick.is(InsertTombstone), 1));
    }
    const Bool inHash = script_.define("in_hash", anyOf(beyond));
    const Bool needsNode = inHash && (pick.is(Insert) || pick.is(InsertTombstone));
    pick.rehashes = script_.define("rehashes", needsNode && usedNodes_ == shape_.hash);
    script_.require(scale_.offers(counted));
    script_.require(implies(pick.is(InsertOnTomb), inHash && tombstones_ > 0));
    script_.require(implies(pick.is(InsertTombstone), inHash && rules_.nilLeavesTombstone()));
    script_.require(implies(needsNode, shape_.hashIs[0] || tombstones_ < shape_.hash));

    const Shape next = scale_.someShape(script_, name);
    const RehashTerms rehash =
        encodeRehash(script_, scale_, shape_, counted, tombstones_ > 0, debt_, next);
    script_.require(ifElse(pick.rehashes, rehash.holds, next == shape_));
    const Bool freesNode = inHash && pick.is(Delete) && rules_.deletion == Deletion::Unlink;
    usedNodes_ =
        count("used_nodes", ifElse(pick.rehashes, rehash.hashKeys,
                                   usedNodes_ + onlyIf(needsNode, 1) - onlyIf(freesNode, 1)));
    tombstones_ = count("tombstones", usedNodes_ - next.beyondArray(live_));
    Int gain = onlyIf(pick.rehashes, rehash.cost(problem_.cost));
    if (problem_.cost == Cost::Calls) {
      gain = count("moved", gain);
      // Z3 is slow to see for itself that moving k keys takes k inserts first.
      inserts_ = count("inserts", inserts_ + onlyIf(!pick.is(Delete), 1));
      script_.require(gain < inserts_ &&
                      count("keys", sumOf(live_)) <= 2 * inserts_ - (picks_.size() + 1));
      gain = gain + onlyIf(!pick.is(Delete), 1);
    }
    cost_ = script_.define("cost", cost_ + gain);
    shape_ = next;
    if (rules_.notesDebt())
      debt_ = script_.define("debt", ifElse(pick.rehashes, rehash.debt, debt_));
    if (!picks_.empty()) script_.require(inUsualOrder(picks_.back(), pick));
    picks_.push_back(pick);
  }

  /// A name for a number that each operation changes by one at most.
  Int count(const std::string& name, const Int& value) {
    const Int variable = script_.define(name, value);
    script_.require(within(0, variable, picks_.size() + 1));
    return variable;
  }

  /// Between rehashes many operations on different bands commute, and one order is enough: like
  /// changes by band, and an insert before a delete that leaves a tombstone.
  Bool inUsualOrder(const Choice& earlier, const Choice& later) const {
    std::vector<Bool> sameChange(later.change.size());
    for (std::size_t at = 0; at < later.change.size(); ++at)
      sameChange[at] = earlier.change[at] && later.change[at];
    std::vector<Bool> sameBand;
    std::vector<Bool> lowerBand;
    for (std::size_t band = 0; band < later.band.size(); ++band) {
      sameBand.push_back(earlier.band[band] && later.band[band]);
      lowerBand.push_back(
          earlier.band[band] &&
          anyOf({later.band.begin(), later.band.begin() + static_cast<std::ptrdiff_t>(band)}));
    }
    const Bool deletesEarly = earlier.is(Change::Delete) && later.is(Change::Insert) &&
                              rules_.deletion == Deletion::Tombstone;
    return earlier.rehashes || later.rehashes ||
           !((anyOf(sameChange) && anyOf(lowerBand)) || (deletesEarly && !anyOf(sameBand)));
  }

  const Problem& problem_;
  const Rules& rules_;
  Scale scale_;
  Script script_;
  std::vector<Choice> picks_;
  Shape shape_;
  Counts live_;
  Int usedNodes_;
  Int tombstones_;
  Int debt_;
  Int inserts_;
  Int cost_;
};

} // namespace

SearchResult z3ChurnSearch(const Problem& problem, const Budget& budget, SearchResult best) try {
  const BoundedChurn churn(problem);
  Solver solver(budget);
  std::uint64_t reached = best.cost;
  while (const auto solution = solver.solveHard(churn.costsMoreThan(reached))) {
    const Plan plan = churn.planIn(*solution);
    if (plannedCost(problem, plan) <= reached)
      throw std::logic_error("the churn encoding disagrees with the table");
    SearchResult real = realize(problem, plan);
    reached = std::max(real.cost, plannedCost(problem, plan));
    if (real.cost > best.cost) best = std::move(real);
    budget.progress("asking Z3 for more than " + grouped(reached));
  }
  best.bound = reached;
  best.queries = {{"more-than-" + std::to_string(reached), "No sequence costs more."}};
  best.queries[0].add(churn.costsMoreThan(reached));
  return best;
} catch (const OutOfTime&) {
  return best;
}

} // namespace luaadv::model
