#include "adversary/model/prove/potential.hpp"

#include <algorithm>

namespace luaadv {
namespace {

std::string variableName(std::size_t index) {
  constexpr std::array kScratchNames = {"counted_for_hash", "counted_for_array", "asked", "floor"};
  if (index >= 2 * kQuantities) return kScratchNames.at(index - 2 * kQuantities);
  return std::string(kQuantityNames[index % kQuantities]) + (index < kQuantities ? "" : "_after");
}

std::string weightName(std::size_t quantity) { return "per_" + variableName(quantity); }

Formula formulaOf(const Linear& linear) {
  std::vector<Formula> terms = {smtNumber(linear.constant)};
  for (std::size_t index = 0; index < kStepVariables; ++index)
    if (linear.factors[index] != 0)
      terms.push_back(smt("*", {smtNumber(linear.factors[index]), variableName(index)}));
  return smt("+", terms);
}

Formula allHold(const Conditions& conditions) {
  std::vector<Formula> each;
  for (const Linear& condition : conditions) each.push_back(smt(">=", {formulaOf(condition), "0"}));
  return smt("and", each);
}

/// A linear expression whose factors are themselves unknown; the last is its constant.
using Template = std::array<Formula, kStepVariables + 1>;

/// Farkas's lemma: where the premises can hold, they imply goal >= 0 exactly if the goal is a sum
/// of non-negative multiples of them and a constant. That turns "for all states" into a linear
/// program.
void requireImplied(Script& script, const std::string& name, const Conditions& premises,
                    const Template& goal) {
  std::array<std::vector<Formula>, kStepVariables + 1> sums;
  for (std::size_t at = 0; at < premises.size(); ++at) {
    const Linear& premise = premises[at];
    const auto opposes = [&](std::size_t other) {
      const Linear sum = premise + premises[other];
      return sum.factors == StepValues{} && sum.constant == 0;
    };
    const Formula multiple = script.declare(name + "_" + std::to_string(at), "Real");
    if (at + 1 < premises.size() && opposes(at + 1))
      ++at; // An equation: one multiple, of either sign.
    else
      script.require(smt(">=", {multiple, "0"}));
    for (std::size_t index = 0; index <= kStepVariables; ++index)
      if (const std::int64_t factor =
              index < kStepVariables ? premise.factors[index] : premise.constant;
          factor != 0)
        sums[index].push_back(smt("*", {smtNumber(factor), multiple}));
  }
  for (std::size_t index = 0; index <= kStepVariables; ++index)
    script.require(smt(index < kStepVariables ? "=" : ">=", {goal[index], smt("+", sums[index])}));
}

/// All queries are over the reals, which include the whole numbers that a table has.
class Prover {
public:
  Prover(const Game& game, const Budget& budget)
      : solver_(budget), steps_(abstractSteps(game)), invariants_(candidateInvariants(game.rules)) {
  }

  BoundSearch run() {
    BoundSearch result;
    try {
      keepInductiveInvariants();
      result.bound = synthesize();
      if (result.bound) check(*result.bound);
    } catch (const OutOfTime&) {
      result = {std::nullopt, true, {}};
    }
    result.queries = solver_.queries();
    return result;
  }

private:
  struct OutOfTime {};

  static bool isSat(const Solution& solution) {
    if (solution.answer == Answer::Timeout) throw OutOfTime{};
    return solution.answer == Answer::Sat;
  }

  Script fromAnyState() const {
    Script script;
    for (std::size_t index = 0; index < kStepVariables; ++index)
      script.declare(variableName(index), "Real");
    script.comment("the invariant");
    script.require(allHold(invariants_));
    return script;
  }

  /// Some step from a state within the invariant makes `bad(step)` true.
  Script someStep(const std::function<Formula(const AbstractStep&)>& bad) const {
    Script script = fromAnyState();
    std::vector<Formula> cases;
    cases.reserve(steps_.size());
    for (const AbstractStep& step : steps_)
      cases.push_back("\n; " + step.name + "\n" +
                      smt("and", {allHold(step.conditions), bad(step)}));
    script.require(smt("or", cases));
    return script;
  }

  /// Drops candidates that fail at the start or that some step breaks, until none does.
  void keepInductiveInvariants() {
    std::erase_if(invariants_, [](const Linear& candidate) { return candidate.constant < 0; });
    for (bool dropped = true; dropped;) {
      dropped = false;
      for (const AbstractStep& step : steps_) {
        Script script = fromAnyState();
        script.require(allHold(step.conditions));
        std::vector<Formula> holds;
        for (const Linear& candidate : invariants_)
          holds.push_back(script.define("holds" + std::to_string(holds.size()),
                                        allHold({candidate.advanced()}), "Bool"));
        script.require(smt("not", {smt("and", holds)}));
        const Solution broken = solver_.solveSmall(script, holds);
        if (!isSat(broken)) continue;
        for (std::size_t at = holds.size(); at-- > 0;)
          if (broken[holds[at]] == 0)
            invariants_.erase(invariants_.begin() + static_cast<std::ptrdiff_t>(at));
        dropped = true;
      }
    }
  }

  /// Linear program in the potential's weights. Only a few steps bind, so it starts with none and
  /// takes in each step that the last answer fails on.
  std::optional<LinearBound> synthesize() {
    Script script;
    std::vector<std::string> unknowns = {script.declare("c", "Real"), script.declare("d", "Real")};
    for (std::size_t quantity = 0; quantity < kQuantities; ++quantity)
      unknowns.push_back(script.declare(weightName(quantity), "Real"));
    script.require("(>= c 0)");
    Template slack;
    slack.fill("0");
    for (std::size_t quantity = 0; quantity < kQuantities; ++quantity)
      slack[quantity] =
          smt("-", {static_cast<Quantity>(quantity) == Quantity::Operations ? "c" : "0",
                    weightName(quantity)});
    slack.back() = "d";
    requireImplied(script, "bound", invariants_, slack);

    for (std::size_t taken = 0;; ++taken) {
      Script program = script;
      program.minimize("c");
      program.minimize("d");
      const Solution solution = solver_.optimize(program, unknowns);
      if (!isSat(solution)) return std::nullopt;
      LinearBound bound{solution.values.at("c"), solution.values.at("d"), {}};
      for (std::size_t quantity = 0; quantity < kQuantities; ++quantity)
        bound.potential[quantity] = solution.values.at(weightName(quantity));
      const auto unpaid = std::ranges::find_if(steps_, [&](const AbstractStep& step) {
        Script query = fromAnyState();
        query.require(smt("and", {allHold(step.conditions), overspends(bound, step)}));
        return isSat(solver_.solveSmall(query));
      });
      if (unpaid == steps_.end()) return bound;
      requirePaid(script, "step" + std::to_string(taken), *unpaid);
      std::rotate(steps_.begin(), unpaid + 1,
                  steps_.end()); // Those just passed are likely to pass again.
    }
  }

  void requirePaid(Script& script, const std::string& name, const AbstractStep& step) const {
    Template gain;
    for (std::size_t index = 0; index < kStepVariables; ++index) {
      const Formula weight = index >= 2 * kQuantities ? "0" : weightName(index % kQuantities);
      gain[index] = smt("-", {index < kQuantities ? smt("-", {weight}) : weight,
                              smtNumber(step.cost.factors[index])});
    }
    gain.back() = smtNumber(-step.cost.constant);
    Conditions premises = invariants_;
    premises.insert(premises.end(), step.conditions.begin(), step.conditions.end());
    script.comment(step.name);
    requireImplied(script, name, premises, gain);
  }

  static Formula potentialAt(const LinearBound& bound, std::size_t firstVariable) {
    std::vector<Formula> terms;
    terms.reserve(kQuantities);
    for (std::size_t quantity = 0; quantity < kQuantities; ++quantity)
      terms.push_back(
          smt("*", {bound.potential[quantity].formula(), variableName(firstVariable + quantity)}));
    return smt("+", terms);
  }

  static Formula overspends(const LinearBound& bound, const AbstractStep& step) {
    return smt(">", {smt("+", {potentialAt(bound, 0), formulaOf(step.cost)}),
                     potentialAt(bound, kQuantities)});
  }

  /// The proof itself: four searches for a counterexample, all of which must fail. The potential
  /// is zero at the start, as the cost is.
  void check(const LinearBound& bound) {
    const auto refute = [&](const std::string& name, const Script& script) {
      if (isSat(solver_.solve(name, script)))
        throw std::logic_error("the proof fails its check: " + name);
    };
    Conditions atStart;
    Conditions afterStep;
    for (const Linear& invariant : invariants_) {
      atStart.emplace_back(invariant.at({}));
      afterStep.push_back(invariant.advanced());
    }
    Script start;
    start.require(smt("not", {allHold(atStart)}));
    refute("1-invariant-holds-at-the-start", start);
    refute("2-every-step-keeps-the-invariant",
           someStep([&](const AbstractStep&) { return smt("not", {allHold(afterStep)}); }));
    refute("3-the-potential-pays-for-every-step",
           someStep([&](const AbstractStep& step) { return overspends(bound, step); }));
    Script above = fromAnyState();
    above.require(smt(">", {potentialAt(bound, 0),
                            smt("+", {smt("*", {bound.perOperation.formula(), "operations"}),
                                      bound.constant.formula()})}));
    refute("4-the-potential-is-within-the-bound", above);
  }

  Solver solver_;
  std::vector<AbstractStep> steps_;
  Conditions invariants_;
};

} // namespace

std::string LinearBound::text() const {
  return perOperation.text() + " * T" + (constant.numerator == 0 ? "" : " + " + constant.text());
}

std::string LinearBound::decimalText() const {
  return perOperation.decimalText() + " * T" +
         (constant.numerator == 0 ? "" : " + " + constant.decimalText());
}

std::string LinearBound::potentialText() const {
  std::string text;
  for (std::size_t quantity = kQuantities; quantity-- > 0;) {
    const Rational weight = potential[quantity];
    if (weight.numerator == 0) continue;
    if (!text.empty() || weight.numerator < 0) text += weight.numerator < 0 ? " - " : " + ";
    text += Rational{std::abs(weight.numerator), weight.denominator}.text() + " * " +
            variableName(quantity);
  }
  return text;
}

BoundSearch proveLinearBound(const Game& game, const Budget& budget) {
  return Prover(game, budget).run();
}

} // namespace luaadv
