#include "adversary/model/prove/prove.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/model/prove/steady_state.hpp"
#include "adversary/present/findings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

constexpr Flag kCapacityFlag{"--capacity", "M", "the largest hash part, for the steady state",
                             "64",         1,   kMaxCapacity};

Phrase proofAnswer(const Game& game, const Proof& proof) {
  const std::string cost = nameOf(kCostNames, game.cost);
  const std::string model = rulesLabel(game.rules);
  if (const auto& bound = proof.upper.linear)
    return {"Proved linear: on " + model + ", T " + operationsOf(game.space) +
                " from an empty table cost at most " + bound->decimalText() + " " + cost +
                ", at every size. Traversals and collisions are left out.",
            Tone::Good};
  if (proof.refutation)
    return {"Refuted: on " + model + " the cost in " + cost + " is not linear. " +
                (proof.growthClass() ? "Its worst case is " : "It is at least ") +
                growthLabel(proof.lower()) + ".",
            Tone::Bad};
  return {"Unknown: a linear bound on " + cost + " for " + model +
              " was neither proved nor refuted.",
          Tone::Warning};
}

void addSides(Document& document, const Proof& proof) {
  const UpperBound& upper = proof.upper;
  std::string above = upper.growth ? "At most " + upper.growth->text() +
                                         " for n operations from an empty table: proved."
                                   : "No upper bound was proved.";
  if (!proof.growthClass() && upper.timedOut)
    above += std::string(" The search for ") + (upper.growth ? "a tighter one" : "one") +
             " ran out of time.";
  if (!proof.refutation && !upper.timedOut)
    above += " No linear potential over the abstraction exists.";
  document.say(above);
  if (proof.refutation)
    document.say("At least " + proof.lower().text() + ": " +
                 (proof.lowerIsProved()
                      ? "proved on the counts of keys, by a cycle of " +
                            counted(proof.cycle->operations, "operation", "operations") +
                            " that Z3 holds to every size from " +
                            grouped(proof.cycle->smallestSize) +
                            " on. With real keys it was measured on this family:"
                      : "measured on this family, and not proved:"));
  else
    document.say("No family above linear was found.");
}

Json sideJson(std::optional<Growth> growth, bool proved) {
  return growth
             ? Json::Object{{"growth", growth->text()}, {"basis", proved ? "proved" : "measured"}}
             : Json();
}

/// `refutation` is empty unless the proof has one.
Report proofReport(const Game& game, const Proof& proof, const SavedCase& refutation) {
  Report report = reportOn(game, proofAnswer(game, proof));
  report.verdict.answer({"a linear bound"},
                        proof.upper.linear || proof.refutation
                            ? Answer::passed()
                            : Answer::open("it was neither proved nor refuted; more --time may "
                                           "settle it"));
  Document& document = report.document;
  document.say(
      "The operations are " + operationsOf(game.space) + ", on the model. " +
      costSentence(game.cost) +
      " It leaves out keys that collide, `next` and `#`, presized tables and the collector.");
  const auto& bound = proof.upper.linear;
  if (bound)
    document.say("By induction, the cost so far is at most " + bound->potential + ".");
  else
    addSides(document, proof);
  if (proof.refutation) {
    addFinding(document, *proof.refutation, refutation, game.cost);
    if (refutation.file) document.say("Written to " + *refutation.file);
  }
  if (proof.cycle && proof.lower() < Growth::power(2))
    document.say(
        {cycleText(*proof.cycle) + " No real keys were found that follow it.", Tone::Warning});
  report.json.add("verdict", proof.verdict());
  report.json.add("bound", bound ? Json(bound->perOperation.approximate()) : Json());
  report.json.add("bound_constant", bound ? Json(bound->constant.approximate()) : Json());
  report.json.add("bound_text", bound ? Json(bound->text()) : Json());
  report.json.add("potential", bound ? Json(bound->potential) : Json());
  report.json.add("file", refutation.file);
  report.json.add("growth", proof.refutation ? Json(proof.refutation->growth.text()) : Json());
  report.json.add("growth_class", proof.growthClass() ? Json(proof.growthClass()->text()) : Json());
  report.json.add("upper", sideJson(proof.upper.growth, true));
  report.json.add("lower", sideJson(proof.lower(), proof.lowerIsProved()));
  report.json.add("cycle", cycleJson(proof.cycle));
  return report;
}

void addSteadyState(Report& report, const Game& game, std::uint32_t capacity,
                    const SteadyState& steady, const SavedCase& cycle) {
  const Rational cost = steady.costPerOperation;
  report.document.add(Heading{"Kept up for ever with no array part and a hash part of at most " +
                              counted(capacity, "node: ", "nodes: ") +
                              (steady.replayed ? "" : "at most ") + cost.text() +
                              (cost.isWhole() ? "" : " = " + rounded(cost.approximate())) + " " +
                              nameOf(kCostNames, game.cost) + " per operation"});
  report.document.say("Proved for keys that no array part can hold: no cycle among " +
                      counted(steady.states, "state", "states") +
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
  std::vector<Query> queries = proof.upper.queries;
  if (proof.cycle) queries.push_back(proof.cycle->query);
  outputs.saveQueries(queries, report);

  // Without deletes a bounded table has no cycle.
  if (game.space != Space::Churn || budget.interrupted()) {
    report.json.add("steady_state", Json());
    return report;
  }
  const SteadyState steady = steadyState(game, capacity);
  const std::string header = "The costliest cycle with no array part and a hash part of at most " +
                             std::to_string(capacity) + " nodes, for " + describeGame(game) + ".";
  addSteadyState(report, game, capacity, steady,
                 outputs.saveCase(stemFor(game) + "-cycle-" + std::to_string(capacity),
                                  writeCase(steady.operations, header)));
  return report;
}

} // namespace

CommandSpec proveCommand() {
  return {.name = "prove",
          .summary = "prove how the worst cost grows, at every size",
          .description = "Proves a linear bound or refutes it, and gives the growth class. Takes "
                         "the costs nodes and work. For churn it also gives the worst cost "
                         "per operation that can be kept up for ever with no array part.",
          .flags = withCommonFlags({kModelFlag, kRuleFlag, kCostFlag, kSpaceFlag, kCapacityFlag,
                                    kOutFlag, kSmt2Flag, kEvalsFlag},
                                   "7"),
          .examples = {"prove --model paper-fix --cost nodes",
                       "prove --model hardened --smt2 queries",
                       "prove --cost nodes --capacity 128"},
          .run = runProve};
}

} // namespace luaadv::commands
