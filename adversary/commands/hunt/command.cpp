#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/hunt/report.hpp"
#include "adversary/present/builds.hpp"
#include "adversary/support/parallel.hpp"
#include "core/names.hpp"

namespace luaadv {
namespace {

Report runHunt(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kLuaFlag, {kModelFlag, kRuleFlag});
  Game game = chosenGame(arguments);
  const Budget budget = chosenBudget(arguments);
  const ChildLimits limits = chosenLimits(arguments);
  HuntOutcome outcome;
  std::optional<Interpreter> lua;
  if (arguments.has(kLuaFlag)) {
    const Identification identification =
        Identification::of(lua.emplace(arguments.text(kLuaFlag), limits), Misfit::Accept);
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
        {finding, outputs.saveCase(stemFor(game) + "-" + nameOf(kMechanismNames, finding.mechanism),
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

} // namespace

CommandSpec huntCommand() {
  return {
      .name = "hunt",
      .summary = "find families of slow inputs, as short Lua files",
      .description =
          "Searches over small programs with a size n, shrinks each finding, and explains it. With "
          "--lua it hunts on the rules of that build. Findings are confirmed on that build, or on "
          "a matching interpreter on PATH. Ctrl-C prints "
          "and saves the best so far.",
      .flags = withCommonFlags({kModelFlag, kRuleFlag, kCostFlag, kSpaceFlag, kOutFlag, kLuaFlag,
                                kTimeoutFlag, kMemoryFlag, kEvalsFlag},
                               "7"),
      .examples = {"hunt", "hunt --model 5.5 --html hunt.html", "hunt --model 5.3 --cost probes",
                   "hunt --lua luajit"},
      .run = runHunt};
}

} // namespace luaadv
