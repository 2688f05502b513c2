#include "adversary/cli/settings.hpp"
#include "adversary/commands/verify/report.hpp"
#include "adversary/real/verify/verify.hpp"
#include "adversary/support/format.hpp"
#include "properties/suites.hpp"

namespace luaadv {

namespace {

/// RapidCheck cannot be stopped midway, so it gets the trials in rounds.
constexpr std::uint64_t kTrialsPerRound = 100;

std::uint64_t chosenTrials(const Arguments& arguments, std::uint64_t usual) {
  if (arguments.has(Flag::Trials)) return arguments.count(Flag::Trials);
  return arguments.has(Flag::Time) ? UINT64_MAX : usual;
}

VerifyOutcome verifyModels(const Arguments& arguments, const Budget& budget,
                           const std::filesystem::path& folder) {
  const std::vector<Model> chosen = chosenModels(arguments);
  const std::uint64_t trials = chosenTrials(arguments, 200);
  VerifyOutcome outcome{chosen.size() == 1 ? "model " + chosen[0].name : "every model"};
  for (const Property& property : properties()) outcome.properties.push_back({property.name});
  for (std::uint64_t done = 0; done < trials; done += kTrialsPerRound)
    for (const Model& model : chosen)
      for (std::size_t at = 0; at < properties().size(); ++at) {
        if (done == 0 ? budget.interrupted() : budget.expired()) return outcome;
        budget.progress(model.name + ": " + properties()[at].name);
        const std::uint64_t round = std::min(kTrialsPerRound, trials - done);
        const auto failure =
            checkProperty(properties()[at],
                          {model.rules, Random(budget.seed, done).next(), static_cast<int>(round)})
                .failure;
        if (failure) {
          outcome.properties[at].failed = true;
          outcome.fault = failure->fault;
          outcome.counterexample = saveCase(folder, "counterexample", failure->luaCase);
          return outcome;
        }
        outcome.properties[at].trials += round;
      }
  return outcome;
}

VerifyOutcome verifyReal(const Arguments& arguments, const Budget& budget,
                         const std::filesystem::path& folder) {
  const std::uint64_t trials = chosenTrials(arguments, 2000);
  const Interpreter lua(arguments.text(Flag::Lua), chosenLimits(arguments));
  const Verification result = verifyInterpreter(lua, trials, budget);
  VerifyOutcome outcome{lua.version() + " at " + lua.path(),
                        {{"reads, traversals and borders agree with an unordered map",
                          result.sequences, result.counterexample.has_value()}},
                        result.fault};
  if (result.counterexample)
    outcome.counterexample = saveCase(folder, "counterexample", *result.counterexample);
  return outcome;
}

} // namespace

Report runVerify(const Arguments& arguments) {
  arguments.exclude(Flag::Lua, {Flag::Model, Flag::Rule});
  const Budget budget = chosenBudget(arguments);
  return verifyReport((arguments.has(Flag::Lua) ? verifyReal : verifyModels)(
      arguments, budget, outputFolder(arguments, Flag::OutFolder)));
}

} // namespace luaadv
