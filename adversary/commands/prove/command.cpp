#include "adversary/cli/settings.hpp"
#include "adversary/commands/prove/report.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"

namespace luaadv {

Report runProve(const Arguments& arguments) {
  const Game game = chosenGame(arguments);
  const Budget budget = chosenBudget(arguments);
  const auto capacity = static_cast<std::uint32_t>(arguments.count(Flag::Capacity));
  const std::filesystem::path folder = outputFolder(arguments, Flag::OutFolder);
  if (arguments.has(Flag::Smt2)) outputFolder(arguments, Flag::Smt2);

  const Proof proof = prove(game, budget);
  SavedCase refutation;
  if (proof.refutation)
    refutation =
        saveCase(folder, stemFor(game) + "-refutation", findingText(*proof.refutation, game));
  Report report = proofReport(game, proof, refutation);
  if (arguments.has(Flag::Smt2))
    saveQueries(arguments.text(Flag::Smt2), proof.search.queries, report);

  // Without deletes a bounded table has no cycle.
  if (game.space != Space::Churn || budget.interrupted()) {
    report.json.add("steady_state", Json());
    return report;
  }
  const SteadyState steady = steadyState(game, capacity);
  const std::string header = "The costliest cycle in a hash part of at most " +
                             std::to_string(capacity) + " nodes, for " + describeGame(game) + ".";
  addSteadyState(report, game, capacity, steady,
                 saveCase(folder, stemFor(game) + "-cycle-" + std::to_string(capacity),
                          writeCase(steady.operations, header)));
  return report;
}

} // namespace luaadv
