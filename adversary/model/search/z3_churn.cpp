// A bounded model of CountTable in truth values alone: each operation picks a change and a range,
// and every count after it is tabulated from the counts before. Z3 is asked for a sequence that
// costs more than the best so far, again and again, until it answers that there is none.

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
  /// An operation is coded as the index of its range times kChanges, plus its change.
  static constexpr std::int64_t kChanges = 4;
  /// In place of an operation or a change, where there is none.
  static constexpr std::int64_t kNone = -1;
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
    return finite_.apply({a, b}, [&](auto first, auto second) { return asCount(first + second); });
  }
  Finite keysBeyond(const Finite& stage, const std::vector<Finite>& keys) {
    Finite total = finiteConstant(0);
    for (std::size_t index = keys.size(); index-- > 0;)
      total = sum(total, finite_.apply({stage, keys[index]}, [&](auto ranges, auto count) {
        return std::cmp_less(index, ranges) ? 0 : count;
      }));
    return total;
  }
  Finite bestStage(const std::vector<Finite>& keys) {
    Finite best = finiteConstant(0);
    Finite present = best;
    for (Range range = 0; range < supply_.ranges(); ++range) {
      present = sum(present, keys[range]);
      const Finite justified = finite_.apply({present, keys[range]}, [&](auto upTo, auto within) {
        return within > 0 && upTo >= keysNeededFor(rules_, range);
      });
      best = finite_.apply({justified, best}, [&](auto isJustified, auto smaller) {
        return isJustified != 0 ? std::int64_t{range} + 1 : smaller;
      });
    }
    return best;
  }

  /// Updates `live_`, and returns the counts as a rehash sees them: with the new key.
  std::vector<Finite> applyToCounts(const Finite& operation) {
    std::vector<Finite> counted;
    for (std::size_t index = 0; index < ranges_.size(); ++index) {
      const Finite change = finite_.apply({operation}, [&](auto code) {
        return std::cmp_equal(indexOf(code), index) ? code % kChanges : kNone;
      });
      const std::int64_t capacity = index < supply_.ranges() ? supply_.capacity[index] : problem_.n;
      counted.push_back(
          finite_.apply({change, live_[index]}, [&](auto made, auto count) -> Tabulated {
            if (made == kNone) return count;
            if (changeOf(made) == Change::Delete) return asCount(count - 1);
            return count < capacity ? Tabulated(count + 1) : std::nullopt;
          }));
      live_[index] = finite_.apply({change, counted.back()}, [&](auto made, auto count) {
        return asCount(count -
                       (made != kNone && changeOf(made) == Change::InsertTombstone ? 1 : 0));
      });
    }
    return counted;
  }

  /// The change if the key lies outside the array part, else kNone.
  Finite changeInHash(const Finite& operation, const Finite& stage) {
    return finite_.apply({operation, stage}, [](auto code, auto ranges) {
      return indexOf(code) >= ranges ? code % kChanges : kNone;
    });
  }

  /// Whether the operation rehashes; rules out those that cannot happen.
  Finite rehashes(const Finite& operation) {
    finite_.apply({operation, stage_}, [&](auto code, auto ranges) {
      const Change change = changeOf(code);
      const bool anywhere = change == Change::Insert || change == Change::Delete;
      return anywhere || (indexOf(code) >= ranges &&
                          (rules_.nilLeavesTombstone() || change == Change::InsertOnTomb))
                 ? Tabulated(0)
                 : std::nullopt;
    });
    const Finite onlyTombstones = finite_.apply(
        {hash_, tombstones_}, [](auto nodes, auto dead) { return nodes > 0 && nodes == dead; });
    const Finite full = finite_.apply({hash_, sum(liveNodes_, tombstones_)},
                                      [](auto nodes, auto used) { return nodes == used; });
    return finite_.apply({changeInHash(operation, stage_), full, onlyTombstones},
                         [](auto made, auto isFull, auto allDead) -> Tabulated {
                           if (made == kNone || !takesNode(changeOf(made))) return 0;
                           return allDead != 0 ? std::nullopt : Tabulated(isFull);
                         });
  }

  /// Between rehashes many operations commute, and one order of them is enough.
  void breakSymmetry(const Finite& operation, const Finite& rehash) {
    const Finite quiet = finite_.apply(
        {operation, rehash}, [](auto code, auto rehashed) { return rehashed != 0 ? kNone : code; });
    finite_.apply({std::exchange(lastQuiet_, quiet), quiet},
                  [&](auto earlier, auto later) -> Tabulated {
                    if (earlier == kNone || later == kNone || indexOf(earlier) == indexOf(later))
                      return 0;
                    const bool unsorted = changeOf(earlier) == changeOf(later) && earlier > later;
                    const bool earlyDelete = changeOf(earlier) == Change::Delete &&
                                             changeOf(later) == Change::Insert &&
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
                                            [](auto rehashed, auto candidateKeys) {
                                              return rehashed != 0 && candidateKeys > 0;
                                            });
    const Finite stage =
        finite_.apply({read, bestStage(counted), stage_},
                      [](auto wasRead, auto best, auto old) { return wasRead != 0 ? best : old; });
    const Finite wasted =
        finite_.apply({read, stage, stage_},
                      [](auto wasRead, auto now, auto old) { return wasRead != 0 && now <= old; });
    const Finite oldNodes = finite_.apply({hash_, tombstones_}, [](auto nodes, auto dead) {
      const OldNodes present = dead > 0 ? OldNodes::SomeTombstones : OldNodes::AllLive;
      return static_cast<std::int64_t>(nodes == 0 ? OldNodes::None : present);
    });
    const Finite asked =
        finite_.apply({keysBeyond(stage, counted), stage, oldNodes, wasted},
                      [&](auto keys, auto ranges, auto oldKind, auto wasWasted) {
                        return static_cast<std::int64_t>(
                            hashSizeFor(rules_, static_cast<std::uint64_t>(keys), slotsAt(ranges),
                                        {static_cast<OldNodes>(oldKind), wasWasted != 0}));
                      });
    const Finite hash =
        finite_.apply({rehash, asked, hash_}, [](auto rehashed, auto fresh, auto old) {
          return rehashed != 0 ? fresh : old;
        });

    if (problem_.cost == Cost::Calls) {
      const Finite smaller =
          finite_.apply({stage, stage_}, [](auto now, auto old) { return std::min(now, old); });
      gains_.push_back(finite_.apply({rehash, keysBeyond(smaller, before)},
                                     [](auto rehashed, auto moved) { return rehashed * moved; }));
      gains_.push_back(
          finite_.apply({operation}, [](auto code) { return changeOf(code) != Change::Delete; }));
    } else {
      gains_.push_back(finite_.apply(
          {rehash, read, stage_, hash_, stage, hash},
          [&](auto rehashed, auto wasRead, auto oldStage, auto oldHash, auto newStage,
              auto newHash) {
            const Rehash seen{{slotsAt(oldStage), static_cast<std::uint32_t>(oldHash)},
                              {slotsAt(newStage), static_cast<std::uint32_t>(newHash)},
                              wasRead != 0};
            return rehashed * static_cast<std::int64_t>(costOf(seen, problem_.cost));
          }));
    }
    tombstones_ =
        finite_.apply({rehash, tombstones_, changeInHash(operation, stage)},
                      [&](auto rehashed, auto dead, auto made) {
                        const std::int64_t kept = rehashed != 0 ? 0 : dead;
                        if (made == kNone || changeOf(made) == Change::Insert) return asCount(kept);
                        if (changeOf(made) == Change::InsertOnTomb) return asCount(kept - 1);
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
  Finite lastQuiet_ = finiteConstant(kNone);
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
