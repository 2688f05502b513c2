#include "adversary/real/verify/verify.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "properties/suites.hpp"

namespace luaadv {
namespace {

constexpr Flag kTrialsFlag{"--trials", "N", "generated sequences for each property", "", 1, 1e12};
constexpr Flag kWithoutFlag{
    .name = "--without",
    .argument = "FEATURE",
    .help = "leave a feature out, to look past a fault that you know; may be repeated",
    .choices = choicesIn<kFeatureWords>};

/// They take a few seconds.
constexpr std::uint64_t kModelTrials = 200;
/// Short enough to run after each edit of a patch.
constexpr double kInterpreterSeconds = 10;

struct VerifyOutcome {
  struct Entry {
    std::string name;
    std::uint64_t trials = 0; ///< That passed.
    bool failed = false;
    std::string_view feature; ///< As --without takes it.
  };

  std::string subject;
  std::vector<Entry> properties;
  std::uint64_t sequences = 0;
  std::string fault;
  std::optional<SavedCase> counterexample;
  std::vector<LeftOut> untried;
  std::vector<std::string> unreached;
  std::optional<FailureRate> rate;
  bool isSure = false; ///< That its file always fails.
  std::vector<std::pair<std::string, std::uint64_t>> situations;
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
      outcome.sequences += round * chosen.size();
    }
  return outcome;
}

std::string runsText(const FailureRate& rate) {
  return grouped(rate.failures) + " of " + counted(rate.runs, "run", "runs");
}

Verification verifyOrRefuse(const Interpreter& lua, Features unwanted, const Arguments& arguments,
                            Budget budget) {
  const bool usual = !arguments.has(kTrialsFlag) && !arguments.has(kTimeFlag);
  if (usual) budget.seconds = kInterpreterSeconds;
  try {
    return verifyInterpreter(lua, {unwanted, chosenTrials(arguments, UINT64_MAX), usual}, budget);
  } catch (const ChildFailure& trouble) {
    throw InputError("cannot run the trials on " + lua.path() + ": " + trouble.what() +
                     ". That is no verdict, though a Lua compiler uses tables too");
  }
}

VerifyOutcome verifyReal(const Arguments& arguments, const Budget& budget, Outputs& outputs) {
  Features unwanted;
  for (const std::string& word : arguments.all(kWithoutFlag))
    unwanted.add(parseName<Feature>(kFeatureWords, word, "feature"));
  const Interpreter lua(arguments.text(kLuaFlag), chosenLimits(arguments));
  const Verification result = verifyOrRefuse(lua, unwanted, arguments, budget);
  const auto& [offer, coverage, found] = result;
  VerifyOutcome outcome{.subject = lua.label(),
                        .properties = {{"reads, traversals and borders agree with an unordered map",
                                        coverage.trials, found.has_value()}},
                        .sequences = coverage.trials,
                        .untried = offer.leftOut,
                        .unreached = result.unreached()};
  for (const Feature feature : kFeatures) {
    const auto reached = coverage.trialsWith.find(feature);
    const std::uint64_t trials = reached == coverage.trialsWith.end() ? 0 : reached->second;
    // After a fault only what its file uses is listed: the rest has hardly been tried.
    if (found ? found->used.has(feature) : trials > 0)
      outcome.properties.push_back({"with " + std::string(featureName(feature)), trials,
                                    found.has_value(),
                                    kFeatureWords[static_cast<std::size_t>(feature)]});
  }
  for (const auto& [situation, count] : coverage.situations)
    outcome.situations.emplace_back(kSituationNames[static_cast<std::size_t>(situation)], count);
  if (coverage.refusals > 0) outcome.situations.emplace_back(kRefusalName, coverage.refusals);
  if (!found) return outcome;
  outcome.fault = found->fault;
  outcome.rate = found->rate;
  outcome.isSure = found->isSure();
  outcome.counterexample =
      outputs.saveCase("counterexample", luaComment("Failed in " + runsText(found->rate) +
                                                    " on a build of " + lua.version() + ".") +
                                             found->script);
  return outcome;
}

void addCounterexample(Document& document, const VerifyOutcome& outcome) {
  constexpr std::size_t kLinesShown = 30;
  document.say("Fault: " + outcome.fault);
  addCase(document, *outcome.counterexample, kLinesShown);
  if (!outcome.rate) return;
  if (outcome.isSure) return document.say("It failed in " + runsText(*outcome.rate) + ".");
  document.say({"It failed once, and then in " + runsText(*outcome.rate) +
                    ". Another --seed or more --time may give a surer file.",
                Tone::Warning});
}

void addWayPast(Document& document, const VerifyOutcome& outcome) {
  std::vector<std::string> words;
  for (const VerifyOutcome::Entry& entry : outcome.properties)
    if (!entry.feature.empty()) words.emplace_back(entry.feature);
  if (!words.empty())
    document.say("To look past this fault, add --without and one of: " + joined(words, ", ") + ".");
}

void addGaps(Document& document, const VerifyOutcome& outcome) {
  if (!outcome.unreached.empty())
    document.say(
        {"Not reached in so few trials: " + joined(outcome.unreached, "; ") + ".", Tone::Warning});
  std::map<std::string, std::vector<std::string>> byReason;
  for (const auto& [subject, reason] : outcome.untried) byReason[reason].push_back(subject);
  for (const auto& [reason, names] : byReason)
    document.say("Left out, since " + reason + ": " + joined(names, "; ") + ".");
}

Json verifyJson(const VerifyOutcome& outcome, bool passed, Json::Array properties) {
  const auto& counterexample = outcome.counterexample;
  Json::Object situations;
  for (const auto& [name, count] : outcome.situations) situations.emplace_back(name, count);
  return Json::Object{
      {"passed", passed},
      {"counterexample", counterexample ? Json(counterexample->file) : Json()},
      {"fault", counterexample ? Json(outcome.fault) : Json()},
      {"failure_rate", outcome.rate ? Json(Json::Object{{"runs", outcome.rate->runs},
                                                        {"failures", outcome.rate->failures}})
                                    : Json()},
      {"properties", std::move(properties)},
      {"situations", std::move(situations)},
      {"unreached", jsonArray(outcome.unreached, std::identity())},
      {"unavailable", jsonArray(outcome.untried, [](const LeftOut& one) {
         return one.subject + ", since " + one.reason;
       })}};
}

/// It passes only if every property was tried, and none failed.
Report verifyReport(const VerifyOutcome& outcome) {
  Report report;
  Grid grid{{"property", "result", {"trials passed", Column::Need::Useful}}};
  Json::Array list;
  for (const auto& [name, trials, failed, feature] : outcome.properties) {
    const bool passed = !failed && trials > 0;
    report.passed = report.passed && passed;
    grid.rows.push_back({name,
                         passed   ? Phrase("ok")
                         : failed ? Phrase("FAILED", Tone::Bad)
                                  : Phrase("not tried", Tone::Warning),
                         grouped(trials)});
    list.emplace_back(
        Json::Object{{"name", name},
                     {"trials", trials},
                     {"passed", passed},
                     {"feature", feature.empty() ? Json() : Json(std::string(feature))}});
  }
  Document& document = report.document;
  if (outcome.counterexample) {
    document.answer = {"NOT PASSED: a generated sequence shows a fault in " + outcome.subject + ".",
                       Tone::Bad};
    addCounterexample(document, outcome);
  } else if (report.passed) {
    document.answer = {
        "Passed: " + counted(outcome.sequences, "generated sequence", "generated sequences") +
            " showed no fault in " + outcome.subject + ".",
        Tone::Good};
  } else {
    document.answer = {"NOT PASSED: the run on " + outcome.subject +
                           " ended before every property was tried.",
                       Tone::Warning};
    report.error = "no verdict, since the run was cut short";
  }
  document.add(grid);
  (outcome.counterexample ? addWayPast : addGaps)(document, outcome);
  report.json = verifyJson(outcome, report.passed, std::move(list));
  return report;
}

Report runVerify(const Arguments& arguments, Outputs& outputs) {
  arguments.exclude(kLuaFlag, {kModelsFlag, kRuleFlag});
  arguments.requireFor(kLuaFlag, {kWithoutFlag});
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
              "keys of every type, constructors, #, next, the table library, metatables, the "
              "collector, weak tables and failing allocations. It makes 200 trials on a model, and "
              "on an interpreter as many as fit 10 seconds, or --time.",
          .flags = withCommonFlags({kLuaFlag, kWithoutFlag, kModelsFlag, kRuleFlag, kTrialsFlag,
                                    kOutFlag, kTimeoutFlag, kMemoryFlag}),
          .examples = {"verify --lua lua5.4", "verify --model all",
                       "verify --rule delete=unlink --trials 1,000"},
          .run = runVerify};
}

} // namespace luaadv
