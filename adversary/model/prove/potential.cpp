// A proof is a few linear functions of the state, whose weights are unknown, and the obligations
// that they have to meet in every state and on every step.

#include "adversary/model/prove/potential.hpp"

#include "adversary/model/prove/weights.hpp"

namespace luaadv::model {
namespace {

/// For each phase, the first of its unknowns: a weight for each quantity, then a constant.
struct PhasedFunction {
  std::map<Phase, Unknown> first;

  Amount at(Phase phase, const State& state) const {
    Amount amount{0, {{first.at(phase) + kQuantities, 1}}};
    for (std::size_t index = 0; index < kQuantities; ++index)
      amount.weighted.emplace_back(first.at(phase) + index, state.quantities[index]);
    return amount;
  }
  Amount before(const Transition& made) const { return at(made.from, State::unchanged()); }
  Amount after(const Transition& made) const { return at(made.to(), made.step.after); }
  Amount rise(const Transition& made) const { return after(made) - before(made); }

  std::string text(const Weights& weights) const {
    std::string all;
    for (const auto& [phase, unknown] : first) {
      std::string sum;
      const auto add = [&](const Rational& weight, const std::string& times) {
        if (weight.isZero()) return;
        if (!sum.empty() || weight.isNegative()) sum += weight.isNegative() ? " - " : " + ";
        sum += weight.magnitude().text() + times;
      };
      for (std::size_t index = kQuantities; index-- > 0;)
        add(weights[unknown + index], " * " + std::string(kQuantityNames[index]));
      add(weights[unknown + kQuantities], "");
      all += (all.empty() ? "" : "; ") + sum + (first.size() == 1 ? "" : " (" + phase.name() + ")");
    }
    return all;
  }
};

class Argument {
public:
  explicit Argument(const ReachableStates& states) : states_(states) {}

  /// It starts at no less than 0, and stays within c * T + d.
  PhasedFunction addFunction(const std::string& name) {
    PhasedFunction function;
    for (const auto& [phase, invariant] : states_.invariant) {
      function.first[phase] = std::exchange(unknowns_, unknowns_ + kQuantities + 1);
      requireLinear(name, phase, function.at(phase, State::unchanged()));
    }
    ofStates_.push_back({name + " at the start", {}, function.at(states_.first, State{})});
    return function;
  }

  void requireLinear(const std::string& name, Phase phase, const Amount& amount) {
    const Amount ceiling{0, {{kFactor, Quantity::Operations}, {kConstant, 1}}};
    ofStates_.push_back(
        {name + ", " + phase.name(), states_.invariant.at(phase), ceiling - amount});
  }

  void requireNotNegative(const Transition& made, const Amount& amount) {
    ofSteps_.push_back({made.name(), states_.premisesOf(made), amount});
  }

  /// Finds and checks the weights, and writes that check as one query for the steps and one for the
  /// states.
  std::optional<Weights> prove(Solver& solver, std::optional<Query> forSteps, Query forStates,
                               std::vector<Query>& queries) const {
    std::vector<Obligation> obligations = ofStates_;
    obligations.insert(obligations.end(), ofSteps_.begin(), ofSteps_.end());
    auto weights = findWeights(obligations, unknowns_, solver);
    if (!weights) return std::nullopt;
    forStates.add(someObligationFails(ofStates_, *weights));
    if (forSteps) {
      forSteps->add(someObligationFails(ofSteps_, *weights));
      queries.push_back(*forSteps);
    }
    queries.push_back(forStates);
    return weights;
  }

private:
  const ReachableStates& states_;
  std::size_t unknowns_ = kConstant + 1;
  std::vector<Obligation> ofStates_;
  std::vector<Obligation> ofSteps_;
};

} // namespace

std::string LinearBound::text() const {
  return perOperation.text() + " * T" + (constant.isZero() ? "" : " + " + constant.text());
}

std::string LinearBound::decimalText() const {
  return perOperation.decimalText() + " * T" +
         (constant.isZero() ? "" : " + " + constant.decimalText());
}

std::optional<LinearBound> linearBound(const ReachableStates& states, Solver& solver,
                                       std::vector<Query>& queries) {
  Argument argument(states);
  const PhasedFunction potential = argument.addFunction("potential");
  for (const Transition& made : states.transitions)
    argument.requireNotNegative(made, potential.rise(made) - Amount{made.step.cost});
  const auto weights = argument.prove(
      solver,
      Query("3-the-potential-pays-for-every-step", "The potential rises by each step's cost."),
      Query("4-the-potential-is-within-the-bound",
            "The potential starts at no less than 0, and is at most c * T + d."),
      queries);
  if (!weights) return std::nullopt;
  return LinearBound{(*weights)[kFactor], (*weights)[kConstant], potential.text(*weights)};
}

/// Each part has a level: how often it has doubled. There are L = O(log T) levels, so a part has
/// some number `below` it and L - below `above` it. The potential is one function, plus one for
/// each level below and one for each level above, of each part. A part that grows or shrinks moves
/// one level or more from one kind to the other, and what the first of them gains pays for it.
bool hasLogarithmicPotential(const ReachableStates& states, Solver& solver,
                             std::vector<Query>& queries) {
  Argument argument(states);
  const PhasedFunction plain = argument.addFunction("plain");
  const std::array below = {argument.addFunction("below the array part"),
                            argument.addFunction("below the hash part")};
  const std::array above = {argument.addFunction("above the array part"),
                            argument.addFunction("above the hash part")};
  for (const Transition& made : states.transitions) {
    Amount balance = plain.rise(made) - Amount{made.step.cost};
    for (std::size_t part = 0; part < below.size(); ++part) {
      argument.requireNotNegative(made, below[part].rise(made));
      argument.requireNotNegative(made, above[part].rise(made));
      const Trend trend = made.step.trends[part];
      if (trend == Trend::Same) continue;
      const Amount gain = trend == Trend::Grows
                              ? below[part].after(made) - above[part].before(made)
                              : above[part].after(made) - below[part].before(made);
      argument.requireNotNegative(made, gain);
      balance = balance + gain;
    }
    argument.requireNotNegative(made, balance);
  }
  return argument
      .prove(solver,
             Query("4-the-levels-pay-for-every-step",
                   "No level's function falls, and with the plain one they pay for each step."),
             Query("5-the-levels-are-linear",
                   "Each function starts at no less than 0, and is at most c * T + d."),
             queries)
      .has_value();
}

bool hasLinearSizes(const ReachableStates& states, Solver& solver, std::vector<Query>& queries) {
  Argument argument(states);
  for (const auto& [phase, invariant] : states.invariant)
    argument.requireLinear("both sizes", phase, Amount{Quantity::Array + Quantity::Hash});
  return argument
      .prove(solver, std::nullopt,
             Query("3-the-sizes-are-linear", "The two parts together are at most c * T + d."),
             queries)
      .has_value();
}

} // namespace luaadv::model
