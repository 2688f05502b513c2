#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/verify/report.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "properties/suites.hpp"

namespace luaadv::commands {
namespace {

constexpr Flag kTrialsFlag{"--trials", "N", "generated sequences for each property", "", 1, 1e12};
constexpr Flag kKeepGoingFlag{"--keep-going", "", "look past each fault, and report them all"};

/// They take a few seconds.
constexpr std::uint64_t kModelTrials = 200;
/// Short enough to run after each edit of a patch.
constexpr double kInterpreterSeconds = 10;

/// RapidCheck cannot be stopped midway, so it gets the trials in rounds.
constexpr std::uint64_t kTrialsPerRound = 100;

std::uint64_t chosenTrials(const Arguments& arguments, std::uint64_t usual) {
  if (arguments.has(kTrialsFlag)) return arguments.count(kTrialsFlag);
  return arguments.has(kTimeFlag) ? UINT64_MAX : usual;
}

VerifyOutcome verifyModels(const Arguments& arguments, const Budget& budget, Outputs& outputs) {
  const std::vector<Model> chosen = chosenModels(arguments);
  const std::uint64_t trials = chosenTrials(arguments, kModelTrials);
  VerifyOutcome outcome{chosen.size() == 1 ? "the model of " + rulesLabel(chosen[0].rules)
                                           : "the " + std::to_string(chosen.size()) + " models"};
  for (const Property& property : allProperties()) outcome.properties.push_back({property.name});
  for (std::uint64_t done = 0; done < trials; done += kTrialsPerRound)
    for (std::size_t at = 0; at < allProperties().size(); ++at) {
      const std::uint64_t round = std::min(kTrialsPerRound, trials - done);
      for (const Model& model : chosen) {
        if (done == 0 ? budget.interrupted() : budget.expired()) {
          outcome.lacksTrials = arguments.has(kTrialsFlag);
          return outcome;
        }
        budget.progress(model.name + ": " + allProperties()[at].name);
        const auto failure =
            checkProperty(allProperties()[at],
                          {model.rules, Random(budget.seed, done).next(), static_cast<int>(round)})
                .failure;
        if (failure) {
          outcome.properties[at].failed = true;
          outcome.faults = {{failure->fault, outputs.saveCase("counterexample", failure->luaCase)}};
          return outcome;
        }
      }
      // Only now, or a run that stopped early would speak for models that it never reached.
      outcome.properties[at].trials += round * chosen.size();
      outcome.sequences += round * chosen.size();
    }
  return outcome;
}

TrialPlan planOf(const Arguments& arguments) {
  return {.unwanted = chosenUnwanted(arguments),
          .most = chosenTrials(arguments, UINT64_MAX),
          .reachEverything = !arguments.has(kTrialsFlag) && !arguments.has(kTimeFlag)};
}

void addCoverage(VerifyOutcome& outcome, const Verification& result,
                 std::optional<Features> faulty) {
  const Offer& offer = result.offer;
  const Coverage& coverage = result.coverage;
  outcome.properties = {{"reads, traversals and borders agree with an unordered map",
                         coverage.trials, faulty.has_value()}};
  outcome.sequences = coverage.trials;
  outcome.untried = offer.leftOut;
  outcome.aims = {offer.dialect.pairs().size(), extentsOf(offer.dialect).size()};
  outcome.unreached = result.unreached();
  for (const Feature feature : kFeatures) {
    const auto reached = coverage.trialsWith.find(feature);
    const std::uint64_t trials = reached == coverage.trialsWith.end() ? 0 : reached->second;
    // After a fault only what its file uses is listed: the rest has hardly been tried.
    if (faulty ? faulty->has(feature) : trials > 0)
      outcome.properties.push_back({"with " + std::string(featureName(feature)), trials,
                                    faulty.has_value(),
                                    kFeatureWords[static_cast<std::size_t>(feature)]});
  }
  for (const auto& [situation, count] : coverage.situations)
    outcome.situations.emplace_back(kSituationNames[static_cast<std::size_t>(situation)], count);
  if (coverage.refusals > 0) outcome.situations.emplace_back(kRefusalName, coverage.refusals);
}

VerifyOutcome verifyReal(const Arguments& arguments, const Budget& budget, Outputs& outputs) {
  TrialPlan plan = planOf(arguments);
  const Interpreter lua(arguments.text(kLuaFlag), chosenLimits(arguments));
  VerifyOutcome outcome{.subject = lua.label(), .keptGoing = arguments.has(kKeepGoingFlag)};
  std::optional<Features> faulty;
  plan.goesPast = [&](const Counterexample& found) {
    const std::size_t number = outcome.faults.size() + 1;
    const std::string heading =
        "Failed in " + runsText(found.rate) + " on a build of " + lua.version() + ".";
    outcome.faults.push_back(
        {found.fault,
         outputs.saveCase(number == 1 ? "counterexample"
                                      : "counterexample-" + std::to_string(number),
                          luaComment(heading) + found.script),
         found.rate, found.isSure(), found.traits.text()});
    faulty = faulty.value_or(Features());
    faulty->add(found.used);
    return outcome.keptGoing;
  };
  Budget searching = budget;
  if (plan.reachEverything) searching.seconds = kInterpreterSeconds;
  Verification result;
  try {
    result = verifyInterpreter(lua, plan, searching);
  } catch (const ChildFailure& trouble) {
    if (!faulty)
      throw InputError("cannot run the trials on " + lua.path() + ": " + trouble.what() +
                       ". That is no verdict, though a Lua compiler uses tables too");
    outcome.whyStopped = std::string("its trials could not be run: ") + trouble.what();
  }
  if (const auto& last = result.counterexample; last && outcome.keptGoing)
    outcome.whyStopped = budget.interrupted()   ? "it was interrupted"
                         : last->traits.empty() ? "no trial can keep clear of the last"
                                                : "it stops at so many";
  outcome.lacksTrials =
      arguments.has(kTrialsFlag) && budget.expired() && result.coverage.trials < plan.most;
  addCoverage(outcome, result, faulty);
  return outcome;
}

Report runVerify(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kLuaFlag, {kModelsFlag, kRuleFlag});
  arguments.requireFor(kLuaFlag, {kWithoutFlag, kKeepGoingFlag});
  const Budget budget = chosenBudget(arguments);
  return verifyReport(
      (arguments.has(kLuaFlag) ? verifyReal : verifyModels)(arguments, budget, outputs));
}

} // namespace

CommandSpec verifyCommand() {
  return {.name = "verify",
          .summary = "test that a real interpreter, or a model, is correct",
          .description =
              "Runs generated sequences against std::unordered_map, and shrinks a failure to a "
              "short Lua file. On an interpreter they cover what its manual promises of a table: "
              "keys of every type, a million of them, constructors, #, next, the table library, "
              "the C API, metatables, the "
              "collector, weak tables and failing allocations. It makes 200 trials on a model, and "
              "on an interpreter as many as fit 10 seconds, or --time.",
          .flags = withCommonFlags({kLuaFlag, kKeepGoingFlag, kWithoutFlag, kModelsFlag, kRuleFlag,
                                    kTrialsFlag, kOutFlag, kTimeoutFlag, kMemoryFlag}),
          .examples = {"verify --lua lua5.4", "verify --model all",
                       "verify --rule delete=unlink --trials 1,000"},
          .run = runVerify};
}

} // namespace luaadv::commands
