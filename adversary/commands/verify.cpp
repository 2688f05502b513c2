#include "adversary/real/verify/verify.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "properties/suites.hpp"

#include <cmath>

namespace luaadv {
namespace {

constexpr Flag kTrialsFlag{"--trials", "N", "generated sequences for each property", "", 1, 1e12};

/// Each takes a few seconds.
constexpr std::uint64_t kModelTrials = 200;
constexpr double kInterpreterTrials = 2000;
/// Each trial is a process. An interpreter that is slow to start gets the trials that fit in this.
constexpr double kSecondsForStarting = 30;

struct VerifyOutcome {
  struct Entry {
    std::string name;
    std::uint64_t trials = 0; ///< That passed.
    bool failed = false;
  };

  std::string subject;
  std::vector<Entry> properties;
  std::string fault;
  std::optional<SavedCase> counterexample;
  std::vector<std::string> untried; ///< What the interpreter does not allow, and why.
};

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
                                           : "every model"};
  for (const Property& property : properties()) outcome.properties.push_back({property.name});
  for (std::uint64_t done = 0; done < trials; done += kTrialsPerRound)
    for (std::size_t at = 0; at < properties().size(); ++at) {
      const std::uint64_t round = std::min(kTrialsPerRound, trials - done);
      for (const Model& model : chosen) {
        if (done == 0 ? budget.interrupted() : budget.expired()) return outcome;
        budget.progress(model.name + ": " + properties()[at].name);
        const auto failure =
            checkProperty(properties()[at],
                          {model.rules, Random(budget.seed, done).next(), static_cast<int>(round)})
                .failure;
        if (failure) {
          outcome.properties[at].failed = true;
          outcome.fault = failure->fault;
          outcome.counterexample = outputs.saveCase("counterexample", failure->luaCase);
          return outcome;
        }
      }
      // Only now, or a run that stopped early would speak for models that it never reached.
      outcome.properties[at].trials += round * chosen.size();
    }
  return outcome;
}

VerifyOutcome verifyReal(const Arguments& arguments, const Budget& budget, Outputs& outputs) {
  const Interpreter lua(arguments.text(kLuaFlag), chosenLimits(arguments));
  const double affordable = std::ceil(kSecondsForStarting / lua.startSeconds());
  const std::uint64_t trials =
      chosenTrials(arguments, static_cast<std::uint64_t>(std::min(kInterpreterTrials, affordable)));
  const Verification result = verifyInterpreter(lua, trials, budget);
  VerifyOutcome outcome{lua.label(),
                        {{"reads, traversals and borders agree with an unordered map",
                          result.sequences, result.counterexample.has_value()}},
                        result.fault};
  if (!lua.abilities().collects)
    outcome.untried.emplace_back("collections, since it has no working collectgarbage");
  if (lua.abilities().fillsGaps)
    outcome.untried.emplace_back(
        "large positive integer keys, since it makes room for every key below one");
  if (result.counterexample)
    outcome.counterexample = outputs.saveCase("counterexample", *result.counterexample);
  return outcome;
}

/// It passes only if every property was tried, and none failed.
Report verifyReport(const VerifyOutcome& outcome) {
  constexpr std::size_t kLinesShown = 30;
  Report report;
  Grid grid{{"property", "result", {"trials passed", Column::Need::Useful}}};
  Json::Array list;
  std::uint64_t sequences = 0;
  for (const auto& [name, trials, failed] : outcome.properties) {
    const bool passed = !failed && trials > 0;
    report.passed = report.passed && passed;
    sequences += trials;
    grid.rows.push_back({name,
                         passed   ? Phrase("ok")
                         : failed ? Phrase("FAILED", Tone::Bad)
                                  : Phrase("not tried", Tone::Warning),
                         grouped(trials)});
    list.emplace_back(Json::Object{{"name", name}, {"trials", trials}, {"passed", passed}});
  }
  Document& document = report.document;
  const auto& counterexample = outcome.counterexample;
  if (counterexample) {
    document.answer = {"NOT PASSED: a generated sequence shows a fault in " + outcome.subject + ".",
                       Tone::Bad};
    document.say("Fault: " + outcome.fault);
    // Its checks are defined above the table, and only a case that was not saved needs them shown.
    SavedCase shown = *counterexample;
    if (shown.file) shown.text.erase(0, shown.text.rfind("local t = {}"));
    addCase(document, shown, kLinesShown);
  } else if (report.passed) {
    document.answer = {
        "Passed: " + counted(sequences, "generated sequence", "generated sequences") +
            " showed no fault in " + outcome.subject + ".",
        Tone::Good};
  } else {
    document.answer = {"NOT PASSED: the run on " + outcome.subject +
                           " ended before every property was tried.",
                       Tone::Warning};
  }
  if (!outcome.untried.empty())
    document.say({"Not tried: " + joined(outcome.untried, "; ") + ".", Tone::Warning});
  document.add(grid);
  report.json =
      Json::Object{{"passed", report.passed},
                   {"counterexample", counterexample ? Json(counterexample->file) : Json()},
                   {"fault", counterexample ? Json(outcome.fault) : Json()},
                   {"properties", list},
                   {"unavailable", jsonArray(outcome.untried, std::identity())}};
  return report;
}

Report runVerify(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kLuaFlag, {kModelsFlag, kRuleFlag});
  const Budget budget = chosenBudget(arguments);
  return verifyReport(
      (arguments.has(kLuaFlag) ? verifyReal : verifyModels)(arguments, budget, outputs));
}

} // namespace

CommandSpec verifyCommand() {
  return {
      .name = "verify",
      .summary = "test that a real interpreter, or a model, is correct",
      .description =
          "Runs generated sequences against std::unordered_map, and shrinks a failure to a small "
          "Lua file. "
          "It makes 200 trials on a model and 2,000 on an interpreter (fewer on one that is slow "
          "to start), or as many as fit --time.",
      .flags = withCommonFlags(
          {kLuaFlag, kModelsFlag, kRuleFlag, kTrialsFlag, kOutFlag, kTimeoutFlag, kMemoryFlag}),
      .examples = {"verify --lua lua5.4", "verify --model all",
                   "verify --rule delete=unlink --trials 1,000"},
      .run = runVerify};
}

} // namespace luaadv
