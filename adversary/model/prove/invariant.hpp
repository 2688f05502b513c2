// Finds what holds in every state that the abstraction can reach, by the Houdini method: it starts
// from many candidates, and drops those that Z3 shows some step to break.
#pragma once

#include "adversary/model/prove/abstraction.hpp"

namespace luaadv::model {

/// The variables of a step, in a script. They are real, which includes the whole numbers that a
/// table has.
struct StepVariables {
  std::array<Real, kStepVariables> values;
  Real one = 1; ///< What a constant is multiplied by.

  static StepVariables declaredIn(Script& script);
  Real operator()(const Linear& expression) const;
  Bool allHold(const Conditions& conditions) const;
};

/// A step from a state of one phase.
struct Transition {
  AbstractStep step;
  Phase from;

  Phase to() const { return step.phase ? from.then(*step.phase) : from; }
  std::string name() const;
};

/// The abstraction, and what holds in all the states that it can reach.
struct ReachableStates {
  Phase first;                           ///< Of the empty table.
  std::map<Phase, Conditions> invariant; ///< For the phases that are reached.
  std::vector<Transition> transitions;   ///< Those that the invariant permits.

  /// Drops candidate invariants that fail at the start or that some step breaks, until none does.
  ReachableStates(const Game& game, Solver& solver);

  Conditions premisesOf(const Transition& transition) const {
    return invariant.at(transition.from) & transition.step.conditions;
  }
  /// Has Z3 check that the invariant holds at the start, that every step keeps it, and that no step
  /// is possible but the transitions.
  std::vector<Query> check(Solver& solver) const;

private:
  std::vector<Transition> impossible_;
};

} // namespace luaadv::model
