#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/commands/check/report.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "adversary/support/parallel.hpp"
#include "adversary/support/ranges.hpp"
#include "core/case/text.hpp"

#include <unistd.h>

namespace luaadv {

namespace {

// clang-format off
constexpr Flag kBaselineFlag{.name = "--baseline", .argument = "COMMAND|FILE",
    .help = "compare with another interpreter, or with a file from --save",
    .takes = Takes::Interpreter};
constexpr Flag kSaveFlag{.name = "--save", .argument = "FILE",
    .help = "save the measurements as a baseline", .takes = Takes::OutputFile};
constexpr Flag kCountFlag{"--count", "",
    "also count instructions, with valgrind, which shows constant factors and n log n"};
constexpr Flag kJunitFlag{.name = "--junit", .argument = "FILE", .help = "also write JUnit XML",
    .takes = Takes::OutputFile};
// clang-format on

/// The saved baseline that `name` means, or nothing if it means an interpreter.
std::optional<Survey> savedBaseline(const std::string& name) {
  if (commandWords(name).size() > 1) return std::nullopt;
  const auto path = name == kStandardInput ? name : findProgram(name);
  if (!path)
    throw InputError("cannot use " + name +
                     " as a baseline: no such file, and no such interpreter on PATH");
  std::string bytes = readInput(*path);
  if (access(path->c_str(), X_OK) == 0 && (bytes.starts_with("\177ELF") || bytes.starts_with("#!")))
    return std::nullopt;
  try {
    return parseBaseline(std::move(bytes));
  } catch (const InputError& error) {
    throw InputError(name + " is neither an interpreter nor a usable baseline: " + error.what());
  }
}

/// A file is not replaced by one that lacks a case because this run could not finish it.
Saving savingOf(const CheckOutcome& outcome, const std::filesystem::path& file) {
  std::vector<Measurement> earlier;
  try {
    if (std::filesystem::is_regular_file(file)) earlier = parseBaseline(readFile(file)).cases;
  } catch (const InputError&) {
    earlier.clear(); // It is some other file of ours.
  }
  for (const CheckedCase& one : outcome.cases)
    if (!one.now.isComplete() &&
        std::ranges::count(earlier, validUtf8(one.now.name), &Measurement::name) > 0)
      return Saving::WouldLoseCases;
  return outcome.incomplete() < outcome.cases.size() ? Saving::Done : Saving::NothingToSave;
}

Report runCheck(const Arguments& arguments, Outputs& outputs) {
  const Budget budget = chosenBudget(arguments);
  const double tolerance = arguments.number(kToleranceFlag);
  const Interpreter lua(arguments.text(kLuaFlag), chosenLimits(arguments));
  std::optional<Survey> saved;
  std::optional<Interpreter> other;
  if (arguments.has(kBaselineFlag)) {
    saved = savedBaseline(arguments.text(kBaselineFlag));
    if (!saved) other.emplace(arguments.text(kBaselineFlag), lua.limits());
  }
  std::vector<NamedCase> cases = chosenCases(arguments, lua);
  for (NamedCase& subject : cases)
    if (subject.isOurs && arguments.has(kCountFlag)) subject.timing = kTimingBesideCounts;

  const Budget identifying = budget.withGrace();
  CheckOutcome outcome{.interpreter = lua.label(),
                       .identification =
                           Identification::of(lua.within(identifying), Misfit::Shrink),
                       .abilities = lua.abilities()};
  std::optional<Baseline> baseline;
  if (saved) {
    outcome.baseline = saved->interpreter;
    baseline.emplace(std::nullopt, saved->cases, saved->method);
  } else if (other) {
    const auto rules = Identification::of(other->within(identifying), Misfit::Accept).rules();
    outcome.baseline = other->label();
    baseline.emplace(Build{other->within(budget), rules});
  }
  const Build build{lua.within(budget), outcome.identification.rules()};
  outcome.cases = parallelMap(cases.size(), budget.jobs, [&](std::size_t at) {
    budget.progress(lua.path() + ": " + cases[at].name);
    return checkCase(build, cases[at], baseline, tolerance);
  });
  if (arguments.has(kCountFlag))
    outcome.counting =
        addCounts(outcome.cases, cases, build.lua, baseline, tolerance,
                  arguments.has(kSaveFlag) ? CountsFor::Saving : CountsFor::Now, budget);
  if (budget.interrupted()) throw InputError("interrupted");

  if (arguments.has(kSaveFlag)) outcome.saving = savingOf(outcome, arguments.text(kSaveFlag));
  if (outcome.saving == Saving::Done)
    outputs.write(kSaveFlag, [&] {
      return baselineText({outcome.interpreter, mapped(outcome.cases, &CheckedCase::now),
                           outcome.counting.value_or(CountingOutcome()).method});
    });
  outputs.write(kJunitFlag, [&] { return junitText(outcome); });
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
              "from `corpus` picks that case. Exits 1 if a case fails or regresses, and 2 if none "
              "could be compared with the baseline.",
          .flags = withCommonFlags({kLuaFlag, kBaselineFlag, kCountFlag, kSaveFlag, kToleranceFlag,
                                    kNoCorpusFlag, kJunitFlag, kTimeoutFlag, kMemoryFlag}),
          .examples = {"check --lua lua5.4 --save baseline.json",
                       "check --lua lua5.4 --no-corpus field-full-cache",
                       "check --lua lua5.4 --count --no-corpus paper-example-2",
                       "check --lua ./lua --baseline baseline.json my-cases/"},
          .run = runCheck};
}

} // namespace luaadv
