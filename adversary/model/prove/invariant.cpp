#include "adversary/model/prove/invariant.hpp"

#include "adversary/support/ranges.hpp"

#include <set>

namespace luaadv::model {

StepVariables StepVariables::declaredIn(Script& script) {
  StepVariables variables;
  for (std::size_t index = 0; index < kStepVariables; ++index)
    variables.values[index] = script.declare<Real>(
        std::string(index < kQuantities ? kQuantityNames[index] : kPickNames[index - kQuantities]));
  return variables;
}

Real StepVariables::operator()(const Linear& expression) const {
  std::vector<Real> terms = {Real(expression.constant) * one};
  for (std::size_t index = 0; index < kStepVariables; ++index)
    if (expression.factors[index] != 0)
      terms.push_back(Real(expression.factors[index]) * values[index]);
  return sumOf(terms);
}

Bool StepVariables::allHold(const Conditions& conditions) const {
  return allOf(
      mapped(conditions, [&](const Linear& condition) { return (*this)(condition) >= 0; }));
}

std::string Transition::name() const { return from.name() + ": " + step.name; }

ReachableStates::ReachableStates(const Game& game, Solver& solver)
    : first(Phase::ofEmptyTable(game.rules)) {
  const std::vector<AbstractStep> steps = abstractSteps(game);
  const Conditions candidates = candidateInvariants(game.rules);
  std::erase_if(invariant[first] = candidates,
                [](const Linear& candidate) { return candidate.constant < 0; });

  /// Whether it dropped one, or reached a new phase.
  const auto weaken = [&](const Transition& transition) {
    if (invariant.emplace(transition.to(), candidates).second) return true;
    Script script;
    const StepVariables variables = StepVariables::declaredIn(script);
    script.require(variables.allHold(premisesOf(transition)));
    Conditions& kept = invariant[transition.to()];
    std::vector<Bool> holds;
    for (const Linear& candidate : kept)
      holds.push_back(
          script.define("holds", variables(transition.step.after.valueOf(candidate)) >= 0));
    script.require(!allOf(holds));
    const auto broken = solver.solve(script);
    for (std::size_t at = holds.size(); broken && at-- > 0;)
      if (!(*broken)[holds[at]]) kept.erase(kept.begin() + static_cast<std::ptrdiff_t>(at));
    return broken.has_value();
  };
  const auto canHold = [&](const Conditions& conditions) {
    Script script;
    script.require(StepVariables::declaredIn(script).allHold(conditions));
    return solver.satisfiable(script);
  };
  // Many of the cases that a rehash is split into contradict themselves, in any phase.
  const auto isConsistent =
      mapped(steps, [&](const AbstractStep& step) { return canHold(step.conditions); });
  // Invariants only get weaker, so a step that was possible stays so.
  std::set<std::pair<Phase, std::size_t>> possible;
  // The steps from a phase have to be looked at again only once its invariant is weaker.
  for (std::set<Phase> waiting = {first}; !waiting.empty();) {
    const Phase phase = waiting.extract(waiting.begin()).value();
    for (std::size_t at = 0; at < steps.size(); ++at) {
      const Transition made{steps[at], phase};
      if (!possible.contains({phase, at}) && !(isConsistent[at] && canHold(premisesOf(made))))
        continue;
      possible.emplace(phase, at);
      while (weaken(made)) waiting.insert(made.to());
    }
  }

  for (const auto& [phase, conditions] : invariant)
    for (std::size_t at = 0; at < steps.size(); ++at)
      (possible.contains({phase, at}) ? transitions : impossible_).push_back({steps[at], phase});
}

std::vector<Query> ReachableStates::check(Solver& solver) const {
  std::vector<Query> queries = {
      {"1-invariant-holds-at-the-start", "The empty table is within the invariant."},
      {"2-every-step-keeps-the-invariant",
       "No step leaves the invariant, and none is made that the other queries omit."}};
  Script start;
  const StepVariables empty = StepVariables::declaredIn(start);
  for (const Real& value : empty.values) start.require(value == 0);
  start.require(!empty.allHold(invariant.at(first)));
  solver.refute(start, queries[0]);

  Script step;
  const StepVariables variables = StepVariables::declaredIn(step);
  std::vector<Bool> escapes;
  for (const Transition& made : transitions) {
    Conditions after = invariant.at(made.to());
    for (Linear& condition : after) condition = made.step.after.valueOf(condition);
    escapes.push_back(
        labelled(made.name(), variables.allHold(premisesOf(made)) && !variables.allHold(after)));
  }
  for (const Transition& made : impossible_)
    escapes.push_back(labelled(made.name(), variables.allHold(premisesOf(made))));
  step.require(anyOf(escapes));
  solver.refute(step, queries[1]);
  return queries;
}

} // namespace luaadv::model
