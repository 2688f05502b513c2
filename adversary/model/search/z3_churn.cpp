// A bounded model of CountTable in truth values alone: each operation picks a change and a range.

#include "adversary/model/search/engines.hpp"
#include "adversary/model/search/realize.hpp"
#include "adversary/model/smt/finite.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {
namespace {

using Tabulated = std::optional<std::int64_t>;

class ChurnEncoding {
public:
  explicit ChurnEncoding(const Problem& problem)
      : problem_(problem), rules_(problem.rules), supply_(problem), ranges_(supply_.all()),
        live_(ranges_.size(), finiteConstant(0)) {
    for (step_ = 0; step_ < problem.n; ++step_) encodeStep();
  }

  /// The formula, with a total cost above `cost`. "At least k after this step" is one truth value.
  Script above(std::uint64_t cost) const {
    FiniteScript formula = finite_;
    std::vector<Formula> atLeast(cost + 2, "false");
    atLeast[0] = "true";
    for (const Finite& gain : gains_)
      for (std::int64_t total = std::ssize(atLeast) - 1; total > 0; --total) {
        std::vector<Formula> ways;
        for (const auto& [value, condition] : gain) {
          const Formula& before =
              atLeast[static_cast<std::size_t>(std::max<std::int64_t>(0, total - value))];
          if (before != "false") ways.push_back(smt("and", {condition, before}));
        }
        const auto at = static_cast<std::size_t>(total);
        if (!ways.empty()) atLeast[at] = formula.name(smt("or", ways));
        if (at + 1 < atLeast.size())
          formula.script.require(smt("=>", {atLeast[at + 1], atLeast[at]}));
      }
    formula.script.require(atLeast.back());
    return formula.script;
  }

  std::vector<std::string> choices() const {
    std::vector<std::string> names;
    for (const Finite& operation : operations_)
      for (const auto& choice : operation) names.push_back(choice.second);
    return names;
  }

  Plan decode(const Solution& solution) const {
    Plan plan;
    for (const Finite& operation : operations_)
      for (const auto& [code, chosen] : operation)
        if (solution[chosen] != 0)
          plan.push_back({changeOf(code), ranges_[static_cast<std::size_t>(indexOf(code))], 1});
    return plan;
  }

private:
  static constexpr std::int64_t kChanges = 4;
  static Change changeOf(std::int64_t code) { return static_cast<Change>(code % kChanges); }
  static std::int64_t indexOf(std::int64_t code) { return code / kChanges; }
  static bool takesNode(Change change) {
    return change == Change::Insert || change == Change::InsertTombstone;
  }

  /// A stage is the number of ranges that the array part covers.
  std::uint32_t slotsAt(std::int64_t stage) const {
    return stage == 0 ? 0 : slotsThrough(rules_, static_cast<Range>(stage - 1));
  }
  Tabulated asCount(std::int64_t count) const {
    return count >= 0 && count <= step_ + 1 ? Tabulated(count) : std::nullopt;
  }
  Finite sum(const Finite& a, const Finite& b) {
    return finite_.apply({a, b}, [&](FiniteValues v) { return asCount(v[0] + v[1]); });
  }
  Finite keysBeyond(const Finite& stage, const std::vector<Finite>& keys) {
    Finite total = finiteConstant(0);
    for (std::size_t index = keys.size(); index-- > 0;)
      total = sum(total, finite_.apply({stage, keys[index]}, [&](FiniteValues v) {
        return std::cmp_less(index, v[0]) ? 0 : v[1];
      }));
    return total;
  }
  Finite bestStage(const std::vector<Finite>& keys) {
    Finite best = finiteConstant(0);
    Finite present = best;
    for (Range range = 0; range < supply_.ranges(); ++range) {
      present = sum(present, keys[range]);
      const Finite justified = finite_.apply({present, keys[range]}, [&](FiniteValues v) {
        return v[1] > 0 && v[0] >= keysNeededFor(rules_, range);
      });
      best = finite_.apply({justified, best}, [&](FiniteValues v) {
        return v[0] != 0 ? std::int64_t{range} + 1 : v[1];
      });
    }
    return best;
  }

  /// Updates `live_`, and returns the counts as a rehash sees them: with the new key.
  std::vector<Finite> applyToCounts(const Finite& operation) {
    std::vector<Finite> counted;
    for (std::size_t index = 0; index < ranges_.size(); ++index) {
      const Finite change = finite_.apply({operation}, [&](FiniteValues v) {
        return std::cmp_equal(indexOf(v[0]), index) ? v[0] % kChanges : -1;
      });
      const std::int64_t capacity = index < supply_.ranges() ? supply_.capacity[index] : problem_.n;
      counted.push_back(finite_.apply({change, live_[index]}, [&](FiniteValues v) -> Tabulated {
        if (v[0] < 0) return v[1];
        if (changeOf(v[0]) == Change::Delete) return asCount(v[1] - 1);
        return v[1] < capacity ? Tabulated(v[1] + 1) : std::nullopt;
      }));
      live_[index] = finite_.apply({change, counted.back()}, [&](FiniteValues v) {
        return asCount(v[1] - (v[0] >= 0 && changeOf(v[0]) == Change::InsertTombstone ? 1 : 0));
      });
    }
    return counted;
  }

  /// The change if the key lies outside the array part, else -1.
  Finite changeInHash(const Finite& operation, const Finite& stage) {
    return finite_.apply({operation, stage}, [](FiniteValues v) {
      return indexOf(v[0]) >= v[1] ? v[0] % kChanges : -1;
    });
  }

  /// Whether the operation rehashes; rules out those that cannot happen.
  Finite rehashes(const Finite& operation) {
    finite_.apply({operation, stage_}, [&](FiniteValues v) {
      const Change change = changeOf(v[0]);
      const bool anywhere = change == Change::Insert || change == Change::Delete;
      return anywhere || (indexOf(v[0]) >= v[1] &&
                          (rules_.nilLeavesTombstone() || change == Change::InsertOnTomb))
                 ? Tabulated(0)
                 : std::nullopt;
    });
    const Finite onlyTombstones = finite_.apply(
        {hash_, tombstones_}, [](FiniteValues v) { return v[0] > 0 && v[0] == v[1]; });
    const Finite full = finite_.apply({hash_, sum(liveNodes_, tombstones_)},
                                      [](FiniteValues v) { return v[0] == v[1]; });
    return finite_.apply({changeInHash(operation, stage_), full, onlyTombstones},
                         [](FiniteValues v) -> Tabulated {
                           if (v[0] < 0 || !takesNode(changeOf(v[0]))) return 0;
                           return v[2] != 0 ? std::nullopt : Tabulated(v[1]);
                         });
  }

  /// Between rehashes many operations commute, and one order of them is enough.
  void breakSymmetry(const Finite& operation, const Finite& rehash) {
    const Finite quiet =
        finite_.apply({operation, rehash}, [](FiniteValues v) { return v[1] != 0 ? -1 : v[0]; });
    finite_.apply({std::exchange(lastQuiet_, quiet), quiet}, [&](FiniteValues v) -> Tabulated {
      if (v[0] < 0 || v[1] < 0 || indexOf(v[0]) == indexOf(v[1])) return 0;
      const bool unsorted = changeOf(v[0]) == changeOf(v[1]) && v[0] > v[1];
      const bool earlyDelete = changeOf(v[0]) == Change::Delete &&
                               changeOf(v[1]) == Change::Insert &&
                               rules_.deletion == Deletion::Tombstone;
      return unsorted || earlyDelete ? std::nullopt : Tabulated(0);
    });
  }

  void encodeStep() {
    const Finite operation = operations_.emplace_back(
        finite_.choose("op" + std::to_string(step_), ranges_.size() * kChanges));
    const Finite rehash = rehashes(operation);
    breakSymmetry(operation, rehash);
    const std::vector<Finite> before = live_;
    const std::vector<Finite> counted = applyToCounts(operation);
    std::vector<Finite> candidates = counted;
    for (std::size_t index = 0; index < ranges_.size(); ++index)
      if (ranges_[index] == kNoRange) candidates[index] = finiteConstant(0);
    const Finite read = rules_.recount == Recount::Always
                            ? rehash
                            : finite_.apply({rehash, keysBeyond(stage_, candidates)},
                                            [](FiniteValues v) { return v[0] != 0 && v[1] > 0; });
    const Finite stage = finite_.apply({read, bestStage(counted), stage_},
                                       [](FiniteValues v) { return v[0] != 0 ? v[1] : v[2]; });
    const Finite wasted = finite_.apply({read, stage, stage_},
                                        [](FiniteValues v) { return v[0] != 0 && v[1] <= v[2]; });
    const Finite oldNodes = finite_.apply({hash_, tombstones_}, [](FiniteValues v) {
      const OldNodes present = v[1] > 0 ? OldNodes::SomeTombstones : OldNodes::AllLive;
      return static_cast<std::int64_t>(v[0] == 0 ? OldNodes::None : present);
    });
    const Finite asked =
        finite_.apply({keysBeyond(stage, counted), stage, oldNodes, wasted}, [&](FiniteValues v) {
          return static_cast<std::int64_t>(hashSizeFor(rules_, static_cast<std::uint64_t>(v[0]),
                                                       slotsAt(v[1]),
                                                       {static_cast<OldNodes>(v[2]), v[3] != 0}));
        });
    const Finite hash = finite_.apply({rehash, asked, hash_},
                                      [](FiniteValues v) { return v[0] != 0 ? v[1] : v[2]; });

    if (problem_.cost == Cost::Calls) {
      const Finite smaller =
          finite_.apply({stage, stage_}, [](FiniteValues v) { return std::min(v[0], v[1]); });
      gains_.push_back(finite_.apply({rehash, keysBeyond(smaller, before)},
                                     [](FiniteValues v) { return v[0] * v[1]; }));
      gains_.push_back(finite_.apply(
          {operation}, [](FiniteValues v) { return changeOf(v[0]) != Change::Delete; }));
    } else {
      gains_.push_back(
          finite_.apply({rehash, read, stage_, hash_, stage, hash}, [&](FiniteValues v) {
            const Rehash seen{{slotsAt(v[2]), static_cast<std::uint32_t>(v[3])},
                              {slotsAt(v[4]), static_cast<std::uint32_t>(v[5])},
                              v[1] != 0};
            return v[0] * static_cast<std::int64_t>(costOf(seen, problem_.cost));
          }));
    }
    tombstones_ =
        finite_.apply({rehash, tombstones_, changeInHash(operation, stage)}, [&](FiniteValues v) {
          const std::int64_t kept = v[0] != 0 ? 0 : v[1];
          if (v[2] < 0 || changeOf(v[2]) == Change::Insert) return asCount(kept);
          if (changeOf(v[2]) == Change::InsertOnTomb) return asCount(kept - 1);
          return asCount(rules_.deletion == Deletion::Tombstone ? kept + 1 : kept);
        });
    liveNodes_ = keysBeyond(stage, live_);
    stage_ = stage;
    hash_ = hash;
  }

  const Problem& problem_;
  const Rules& rules_;
  KeySupply supply_;
  std::vector<Range> ranges_;
  FiniteScript finite_;
  std::uint32_t step_ = 0;
  std::vector<Finite> operations_;
  std::vector<Finite> gains_;
  std::vector<Finite> live_;
  Finite lastQuiet_ = finiteConstant(-1);
  Finite stage_ = finiteConstant(0);
  Finite hash_ = finiteConstant(0);
  Finite liveNodes_ = finiteConstant(0);
  Finite tombstones_ = finiteConstant(0);
};

} // namespace

SearchResult z3ChurnSearch(const Problem& problem, const Budget& budget, SearchResult best) {
  const ChurnEncoding encoding(problem);
  Solver solver(budget);
  for (std::uint64_t reached = best.cost;;) {
    budget.progress("asking Z3 for more than " + grouped(reached));
    const Solution solution = solver.solve("more-than-" + std::to_string(reached),
                                           encoding.above(reached), encoding.choices());
    if (solution.answer == Answer::Unsat) best.bound = reached;
    if (solution.answer != Answer::Sat) break;
    const Plan plan = encoding.decode(solution);
    if (plannedCost(problem, plan) <= reached)
      throw std::logic_error("the churn encoding disagrees with the table");
    SearchResult real = realize(problem, plan);
    reached = std::max(real.cost, plannedCost(problem, plan));
    if (real.cost > best.cost) best = std::move(real);
  }
  best.queries = solver.queries();
  return best;
}

} // namespace luaadv
