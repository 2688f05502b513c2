#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/check/report.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"

#include <unistd.h>

namespace luaadv::commands {

namespace {

// clang-format off
constexpr Flag kBaselineFlag{.name = "--baseline", .argument = "COMMAND|FILE",
    .help = "compare with another interpreter, or with a file from --save",
    .takes = Takes::Interpreter};
constexpr Flag kSaveFlag{.name = "--save", .argument = "FILE",
    .help = "save the measurements as a baseline", .takes = Takes::OutputFile,
    .writes = FileKind::Baseline};
constexpr Flag kCountFlag{"--count", "",
    "also count instructions, with valgrind, which shows constant factors and n log n"};
// clang-format on

/// The bytes of the file that `name` means, or nothing if it means an interpreter.
std::optional<std::string> savedBaseline(const std::string& name) {
  if (commandWords(name).size() > 1) return std::nullopt;
  const auto path = name == kStandardInput ? name : findProgram(name);
  if (!path)
    throw InputError("cannot use " + name +
                     " as a baseline: no such file, and no such interpreter on PATH");
  std::string bytes = readInput(*path);
  if (access(path->c_str(), X_OK) == 0 && (bytes.starts_with("\177ELF") || bytes.starts_with("#!")))
    return std::nullopt;
  return bytes;
}

/// The questions are listed before any is looked at.
Verdict questionsOf(const std::vector<NamedCase>& cases, bool counts) {
  Verdict verdict;
  for (const NamedCase& subject : cases) {
    verdict.ask({subject.name});
    if (!counts) continue;
    verdict.ask({subject.name, "instructions"});
    verdict.ask({subject.name, "bytes"});
  }
  return verdict;
}

void addAnswers(CheckOutcome& outcome) {
  Verdict& verdict = outcome.verdict;
  for (const CheckedCase& one : outcome.cases) {
    verdict.answer({one.now.name}, one.run.answer);
    if (!outcome.counting) continue;
    verdict.answer({one.now.name, "instructions"}, one.instructions.answer);
    verdict.answer({one.now.name, "bytes"}, one.bytes.answer);
  }
  if (std::ranges::all_of(outcome.cases,
                          [](const CheckedCase& one) { return one.run.answer.is(Outcome::Moot); }))
    verdict.answer({"baseline"}, Answer::open("no case could be compared with the baseline; save "
                                              "it again with these cases"));
}

/// What is not known of a build is not compared, so it must be known that there is no more to know.
Identification identified(const Interpreter& lua, Misfit wanted, const char* subject,
                          const Budget& budget, Verdict& verdict) {
  Identification found = Identification::of(lua.within(budget.withGrace()), wanted);
  if (const auto& why = lua.abilities().whyUnsure)
    verdict.answer({subject}, Answer::open("it could not be asked what it offers (" + *why + ")"));
  else if (!found.identity && wanted == Misfit::Accept)
    verdict.answer({subject},
                   Answer::open("it failed while it was being identified: " + found.failure));
  return found;
}

/// `replaced` is the baseline of this run, if that is the file to be saved.
void save(CheckOutcome& outcome, bool isCutShort, const Survey* replaced, Outputs& outputs) {
  Verdict& verdict = outcome.verdict;
  // Later runs would take the cases that it lacks for new ones, and pass them over.
  if (isCutShort) return verdict.answer({"--save"}, Answer::open(kOutOfTime));
  if (outcome.incomplete() == outcome.cases.size())
    return verdict.answer({"--save"}, Answer::open("no case ran to its end"));
  std::optional<std::string> objection;
  Survey survey{outcome.interpreter, mapped(outcome.cases, &CheckedCase::now),
                outcome.counting.value_or(CountingOutcome()).method};
  if (replaced != nullptr) {
    for (const Measurement& old : replaced->cases)
      if (std::ranges::none_of(outcome.cases, [&](const CheckedCase& one) {
            return validUtf8(one.now.name) == old.name;
          }))
        survey.cases.push_back(old);
    if (survey.cases.size() > outcome.cases.size() && survey.method != replaced->method)
      objection = "it has cases that this run lacks, which were counted in another way";
    if (verdict.outcome() == Outcome::Failed) objection = "this run is worse than it";
  }
  if (!verdict.open().empty()) objection = "this run leaves a question open";
  if (outcome.incomplete() > 0 || !outcome.identification.identity) objection = "this run failed";
  outputs.save(kSaveFlag, objection, [&] {
    outcome.isSaved = true;
    return baselineText(survey);
  });
}

Report runCheck(const Arguments& arguments, Outputs& outputs) {
  const Budget budget = chosenBudget(arguments);
  const double tolerance = arguments.number(kToleranceFlag);
  const Interpreter lua(arguments.text(kLuaFlag), chosenLimits(arguments));
  CheckOutcome outcome{.interpreter = lua.label(), .abilities = lua.abilities()};
  Baseline baseline;
  const Survey* replaced = nullptr;
  if (arguments.has(kBaselineFlag)) {
    const std::string name = arguments.text(kBaselineFlag);
    if (const auto bytes = savedBaseline(name)) {
      try {
        outcome.baseline = baseline.emplace<Survey>(parseBaseline(*bytes)).interpreter;
      } catch (const InputError& error) {
        throw InputError(name +
                         " is neither an interpreter nor a usable baseline: " + error.what());
      }
      if (outputs.wouldReplace(kSaveFlag, *bytes)) replaced = &std::get<Survey>(baseline);
      if (replaced != nullptr && !arguments.has(kCountFlag) && !replaced->method.conditions.empty())
        throw InputError("--save would drop the counts that " + name + " has; add --count");
    } else {
      outcome.baseline = baseline.emplace<Build>(Build{{name, lua.limits()}}).lua.label();
    }
  }
  std::vector<NamedCase> cases = chosenCases(arguments);
  for (const NamedCase& subject : cases) requireLua(subject, lua);
  for (NamedCase& subject : cases)
    if (subject.isOurs && arguments.has(kCountFlag)) subject.timing = kTimingBesideCounts;
  Verdict& verdict = outcome.verdict = questionsOf(cases, arguments.has(kCountFlag));

  outcome.identification = identified(lua, Misfit::Shrink, "identification", budget, verdict);
  if (!outcome.identification.identity)
    verdict.answer({"identification"}, Answer::failed(outcome.identification.failure));
  if (auto* other = std::get_if<Build>(&baseline))
    *other = {other->lua.within(budget),
              identified(other->lua, Misfit::Accept, "baseline", budget, verdict).rules()};
  const Build build{lua.within(budget), outcome.identification.rules()};
  outcome.cases = parallelMap(cases.size(), budget.jobs, [&](std::size_t at) {
    budget.progress(lua.path() + ": " + cases[at].name);
    return checkCase(build, cases[at], baseline, tolerance);
  });
  if (arguments.has(kCountFlag))
    outcome.counting =
        addCounts(outcome.cases, cases, build.lua, baseline, tolerance,
                  arguments.has(kSaveFlag) ? CountsFor::SavedBaseline : CountsFor::ThisRun, budget);
  if (budget.interrupted()) throw InputError("interrupted");
  addAnswers(outcome);
  if (arguments.has(kSaveFlag)) save(outcome, budget.expired(), replaced, outputs);
  return checkReport(outcome);
}

} // namespace

CommandSpec checkCommand() {
  return {.name = "check",
          .operands = {"[CASE...]", Takes::InputFile, corpusNames},
          .summary = "run the corpus on a real Lua, and compare it with a baseline",
          .description =
              "Identifies the build, and measures each case up a ladder of sizes. A "
              "CASE is added to the corpus: any Lua program that reads its size from `...`, "
              "a folder of them, or - for standard input. With --no-corpus, a name "
              "from `corpus` picks that case. Exits 1 if a case fails or regresses, and 2 if one "
              "could not be finished, counted or compared.",
          .flags = withCommonFlags({kLuaFlag, kBaselineFlag, kCountFlag, kSaveFlag, kToleranceFlag,
                                    kNoCorpusFlag, kJunitFlag, kTimeoutFlag, kMemoryFlag}),
          .examples = {"check --lua lua5.4 --save baseline.json",
                       "check --lua lua5.4 --no-corpus field-full-cache",
                       "check --lua lua5.4 --count --no-corpus paper-example-2",
                       "check --lua ./lua --baseline baseline.json my-cases/"},
          .run = runCheck};
}

} // namespace luaadv::commands
