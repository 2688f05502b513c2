// A linear program with a row for each edge of each obligation's cone. Few edges matter. A solution
// in floating point picks them, and Z3 solves for the weights exactly. Where rounding misled it, Z3
// goes on alone: it finds edges on which the weights fail, and solves again with those.

#include "adversary/model/prove/weights.hpp"

#include "adversary/model/prove/float_solution.hpp"
#include "adversary/model/prove/invariant.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::model {
namespace {

/// The weights or the variables have to be numbers.
Real amountAt(const Amount& amount, const std::vector<Real>& weights,
              const StepVariables& variables) {
  std::vector<Real> terms = {variables(amount.known)};
  for (const auto& [unknown, factor] : amount.weighted)
    terms.push_back(weights[unknown] * variables(factor));
  return sumOf(terms);
}

std::vector<Real> termsOf(const Weights& weights) { return mapped(weights, &Rational::term); }

/// A search for a point of an obligation's cone.
struct ConePoint {
  Script script;
  StepVariables variables = StepVariables::declaredIn(script);

  explicit ConePoint(const Obligation& obligation) {
    variables.one = script.declare<Real>("one");
    script.require(variables.one >= 0 && variables.allHold(obligation.premises));
  }

  const Real& coordinate(std::size_t index) const {
    return index < kStepVariables ? variables.values[index] : variables.one;
  }

  /// The point in numbers. One of them is made 1, which keeps the others short.
  std::optional<StepVariables> find(Solver& solver) const {
    const auto solution = solver.solve(script);
    if (!solution) return std::nullopt;
    Rational unit(1, 1);
    for (std::size_t index = 0; index <= kStepVariables; ++index)
      if (!(*solution)[coordinate(index)].isZero())
        unit = (*solution)[coordinate(index)].magnitude();
    StepVariables point = variables;
    for (Real& value : point.values) value = (*solution)[value].over(unit);
    point.one = (*solution)[point.one].over(unit);
    return point;
  }
};

std::optional<StepVariables> pointOn(const ConeEdge& edge, const Obligation& obligation,
                                     Solver& solver) {
  ConePoint point(obligation);
  for (const std::size_t premise : edge.tightPremises)
    point.script.require(point.variables(obligation.premises[premise]) == 0);
  std::vector<Real> coordinates;
  for (std::size_t index = 0; index <= kStepVariables; ++index) {
    coordinates.push_back(point.coordinate(index));
    point.script.require(edge.isZero[index] ? coordinates.back() == 0 : coordinates.back() >= 0);
  }
  point.script.require(sumOf(coordinates) == 1);
  return point.find(solver);
}

} // namespace

Script someObligationFails(std::span<const Obligation> obligations, const Weights& weights) {
  Script script;
  const StepVariables variables = StepVariables::declaredIn(script);
  const std::vector<Real> numbers = termsOf(weights);
  std::vector<Bool> failures;
  failures.reserve(obligations.size());
  for (const auto& [name, premises, amount] : obligations)
    failures.push_back(labelled(name, variables.allHold(premises) &&
                                          !(amountAt(amount, numbers, variables) >= 0)));
  script.require(anyOf(failures));
  return script;
}

std::optional<Weights> findWeights(std::span<const Obligation> obligations, std::size_t unknowns,
                                   Solver& solver) {
  Script program;
  std::vector<Real> weights(unknowns);
  for (Real& weight : weights) weight = program.declare<Real>("weight");
  const std::array objectives = {weights[kFactor], weights[kConstant]};
  program.require(objectives[0] >= 0 && objectives[1] >= 0);

  const FloatSolution floats = solveInFloats(obligations, unknowns, solver.budget());
  std::vector<Bool> asInFloats;
  for (const ConeEdge& edge : floats.binding)
    if (const auto point = pointOn(edge, obligations[edge.obligation], solver)) {
      const Real amount = amountAt(obligations[edge.obligation].amount, weights, *point);
      program.require(amount >= 0);
      asInFloats.push_back(amount == 0);
    }
  for (const Unknown unknown : floats.zeros) asInFloats.push_back(weights[unknown] == 0);
  std::optional<Solution> solution;
  if (floats.solved) {
    Script vertex = program;
    for (const Bool& equation : asInFloats) vertex.require(equation);
    solution =
        solver.minimize(vertex, {}); // It eliminates by equations first, as `solve` does not.
  }

  for (;; solution.reset()) {
    if (!solution) solution = solver.minimize(program, objectives);
    if (!solution) return std::nullopt;
    Weights found;
    for (const Real& weight : weights) found.push_back((*solution)[weight]);
    bool met = true;
    for (const Obligation& obligation :
         obligations) { // One by one is far faster than all in one query.
      if (!solver.satisfiable(someObligationFails({&obligation, 1}, found))) continue;
      met = false;
      ConePoint failure(obligation);
      failure.script.require(amountAt(obligation.amount, termsOf(found), failure.variables) <= -1);
      program.require(amountAt(obligation.amount, weights, failure.find(solver).value()) >= 0);
    }
    if (met) return found;
  }
}

} // namespace luaadv::model
