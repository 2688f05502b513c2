#include "adversary/model/prove/prove.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/model/prove/steady_state.hpp"
#include "adversary/present/findings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"

namespace luaadv {
namespace {

constexpr Flag kCapacityFlag{"--capacity", "M", "the largest hash part, for the steady state",
                             "64",         1,   kMaxCapacity};

Phrase proofAnswer(const Game& game, const Proof& proof) {
  const std::string cost = nameOf(kCostNames, game.cost);
  const std::string model = rulesLabel(game.rules);
  if (const auto& bound = proof.search.bound)
    return {"Proved linear: on " + model + ", T operations cost at most " + bound->decimalText() +
                " " + cost + ", at every size.",
            Tone::Good};
  if (proof.refutation)
    return {"Refuted: on " + model + " the cost in " + cost +
                " is not linear. One family was measured as " +
                growthLabel(proof.refutation->growth) + ".",
            Tone::Bad};
  return {"Unknown: a linear bound on " + cost + " for " + model +
              " was neither proved nor refuted.",
          Tone::Warning};
}

/// `refutation` is empty unless the proof has one.
Report proofReport(const Game& game, const Proof& proof, const SavedCase& refutation) {
  Report report = reportOn(game, proofAnswer(game, proof));
  Document& document = report.document;
  document.say("The operations are " + operationsOf(game.space) + ", on the model. " +
               costSentence(game.cost) + " It leaves out keys that collide.");
  const auto& bound = proof.search.bound;
  if (bound) {
    document.say("By induction, the cost so far is at most " + bound->potentialText() +
                 ". No potential of this form gives a smaller factor.");
  } else if (proof.refutation) {
    addFinding(document, *proof.refutation, refutation, game.cost);
    if (refutation.file) document.say("Written to " + *refutation.file);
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
  report.json.add("file", refutation.file);
  report.json.add("growth", proof.refutation ? Json(proof.refutation->growth.text()) : Json());
  return report;
}

void addSteadyState(Report& report, const Game& game, std::uint32_t capacity,
                    const SteadyState& steady, const SavedCase& cycle) {
  const Rational cost = steady.costPerOperation;
  report.document.add(Heading{"Kept up for ever in a hash part of at most " +
                              counted(capacity, "node: ", "nodes: ") +
                              (steady.replayed ? "" : "at most ") + cost.text() +
                              (cost.denominator == 1 ? "" : " = " + rounded(cost.approximate())) +
                              " " + nameOf(kCostNames, game.cost) + " per operation"});
  report.document.say("Proved: no cycle among " + counted(steady.states, "state", "states") +
                      " costs more. The costliest has " +
                      counted(steady.cycleLength, "operation", "operations") +
                      (steady.replayed ? ", and real keys cost exactly that on the full table."
                                       : "; the real keys that were tried cost less."));
  addCase(report.document, cycle, 0);
  report.json.add("steady_state", Json::Object{{"capacity", capacity},
                                               {"cost_per_op", cost.approximate()},
                                               {"exact", steady.replayed},
                                               {"cycle_length", steady.cycleLength},
                                               {"file", cycle.file}});
}

Report runProve(const Arguments& arguments, Outputs& outputs) {
  const Game game = chosenGame(arguments);
  const Budget budget = chosenBudget(arguments);
  const auto capacity = static_cast<std::uint32_t>(arguments.count(kCapacityFlag));

  const Proof proof = prove(game, budget);
  SavedCase refutation;
  if (proof.refutation)
    refutation =
        outputs.saveCase(stemFor(game) + "-refutation", findingText(*proof.refutation, game));
  Report report = proofReport(game, proof, refutation);
  outputs.saveQueries(proof.search.queries, report);

  // Without deletes a bounded table has no cycle.
  if (game.space != Space::Churn || budget.interrupted()) {
    report.json.add("steady_state", Json());
    return report;
  }
  const SteadyState steady = steadyState(game, capacity);
  const std::string header = "The costliest cycle in a hash part of at most " +
                             std::to_string(capacity) + " nodes, for " + describeGame(game) + ".";
  addSteadyState(report, game, capacity, steady,
                 outputs.saveCase(stemFor(game) + "-cycle-" + std::to_string(capacity),
                                  writeCase(steady.operations, header)));
  return report;
}

} // namespace

CommandSpec proveCommand() {
  return {.name = "prove",
          .summary = "prove a linear bound for every size, or refute it",
          .description = "Takes the costs nodes and work. For churn it also gives the worst cost "
                         "per operation that can be kept up for ever.",
          .flags = withCommonFlags({kModelFlag, kRuleFlag, kCostFlag, kSpaceFlag, kCapacityFlag,
                                    kOutFlag, kSmt2Flag, kEvalsFlag},
                                   "7"),
          .examples = {"prove --model paper-fix --cost nodes",
                       "prove --model hardened --smt2 queries",
                       "prove --cost nodes --capacity 128"},
          .run = runProve};
}

} // namespace luaadv
