#include "adversary/commands/prove/report.hpp"

#include "adversary/commands/hunt/report.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv {

Report proofReport(const Game& game, const Proof& proof, const SavedCase& refutation) {
  Report report =
      reportOn(game, "A linear bound for " + describeGame(game) + ": " + proof.verdict());
  Document& document = report.document;
  const auto& bound = proof.search.bound;
  if (bound) {
    document.say("At every size, T operations cost at most " + bound->text() + " " +
                 nameOf(kCostNames, game.cost) + ".");
    document.say("By induction, the cost so far is at most " + bound->potentialText() +
                 ". No potential of this form gives a smaller factor.");
  } else if (proof.refutation) {
    document.say("This family has measured growth " + proof.refutation->growth.text() + ": " +
                 refutation.file);
    addFinding(document, {*proof.refutation, refutation}, game.cost);
  } else {
    document.say(std::string(proof.search.timedOut
                                 ? "The search for a proof ran out of time"
                                 : "No linear potential over the abstraction exists") +
                 ", and no family above linear was found. More --time may settle it.");
  }
  report.json.add("verdict", proof.verdict());
  report.json.add("bound", bound ? Json(bound->perOperation.approximate()) : Json());
  report.json.add("bound_constant", bound ? Json(bound->constant.approximate()) : Json());
  report.json.add("bound_text", bound ? Json(bound->text()) : Json());
  report.json.add("potential", bound ? Json(bound->potentialText()) : Json());
  report.json.add("file", proof.refutation ? Json(refutation.file) : Json());
  report.json.add("growth", proof.refutation ? Json(proof.refutation->growth.text()) : Json());
  return report;
}

void addSteadyState(Report& report, const Game& game, std::uint32_t capacity,
                    const SteadyState& steady, const SavedCase& cycle) {
  const Rational cost = steady.costPerOperation;
  report.document.add(Heading{"Steady state in a hash part of at most " +
                              counted(capacity, "node: ", "nodes: ") +
                              (steady.replayed ? "" : "at most ") + cost.text() +
                              (cost.denominator == 1 ? "" : " = " + rounded(cost.approximate())) +
                              " " + nameOf(kCostNames, game.cost) + " per operation"});
  report.document.say("Proved: no cycle among " + counted(steady.states, "state", "states") +
                      " costs more. The costliest has " +
                      counted(steady.cycleLength, "operation", "operations") +
                      (steady.replayed ? ", and real keys cost exactly that on the full table: "
                                       : "; the real keys that were tried cost less: ") +
                      cycle.file);
  report.document.add(Listing{codeOf(cycle.text, 200)}, Document::Medium::Page);
  report.json.add("steady_state", Json::Object{{"capacity", capacity},
                                               {"cost_per_op", cost.approximate()},
                                               {"exact", steady.replayed},
                                               {"cycle_length", steady.cycleLength},
                                               {"file", cycle.file}});
}

} // namespace luaadv
