#include "adversary/cli/settings.hpp"
#include "adversary/commands/check/report.hpp"
#include "adversary/commands/hunt/report.hpp"
#include "adversary/support/parallel.hpp"
#include "core/names.hpp"

namespace luaadv {

Report runHunt(const Arguments& arguments) {
  arguments.exclude(Flag::Lua, {Flag::Model, Flag::Rule});
  Game game = chosenGame(arguments);
  const Budget budget = chosenBudget(arguments);
  const ChildLimits limits = chosenLimits(arguments);
  const std::filesystem::path folder = outputFolder(arguments, Flag::OutFolder);
  HuntOutcome outcome;
  std::optional<Interpreter> lua;
  if (arguments.has(Flag::Lua)) {
    const Identification identification =
        Identification::of(lua.emplace(arguments.text(Flag::Lua), limits));
    outcome.remark = identityText(identification);
    if (!identification.identity) throw InputError(outcome.remark);
    game.rules = identification.identity->rules;
  }

  const Budget hunting = budget.lasting(budget.seconds);
  const HuntResult result = hunt(game, hunting);
  outcome.evaluations = result.evaluations;
  if (!budget.evaluations) outcome.seconds = secondsSince(hunting.start);
  for (const Finding& finding : result.findings)
    outcome.findings.push_back(
        {finding, saveCase(folder, stemFor(game) + "-" + nameOf(kMechanismNames, finding.mechanism),
                           findingText(finding, game))});

  // Times differ from run to run, and a budget in evaluations promises the same output.
  if (!lua && !budget.evaluations && !budget.interrupted())
    lua = matchingInterpreter(game.rules, limits);
  if (lua)
    parallelFor(outcome.findings.size(), budget.jobs, [&](std::size_t at) {
      budget.progress("confirming on " + lua->path());
      Confirmation real = confirmOn(*lua, outcome.findings[at].finding, game);
      if (!budget.interrupted()) outcome.findings[at].real = std::move(real);
    });
  return huntReport(game, outcome);
}

} // namespace luaadv
