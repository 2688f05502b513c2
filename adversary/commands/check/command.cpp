#include "adversary/cli/settings.hpp"
#include "adversary/commands/check/report.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/files.hpp"
#include "core/case/text.hpp"

#include <unistd.h>

namespace luaadv {

namespace {

/// The saved baseline that `name` means, or nothing if it means an interpreter.
std::optional<Survey> savedBaseline(const std::string& name) {
  const auto path = findProgram(name);
  if (!path)
    throw InputError("cannot use " + name +
                     " as a baseline: no such file, and no such interpreter on PATH");
  std::string bytes = readFile(*path);
  if (access(path->c_str(), X_OK) == 0 && (bytes.starts_with("\177ELF") || bytes.starts_with("#!")))
    return std::nullopt;
  try {
    return parseBaseline(std::move(bytes));
  } catch (const InputError& error) {
    throw InputError(name + " is neither an interpreter nor a usable baseline: " + error.what());
  }
}

} // namespace

Report runCheck(const Arguments& arguments) {
  const Budget budget = chosenBudget(arguments);
  const double tolerance = arguments.number(Flag::Tolerance);
  for (const Flag flag : {Flag::Save, Flag::Junit})
    if (arguments.has(flag)) requireWritable(arguments.text(flag));
  const Interpreter lua(arguments.text(Flag::Lua), chosenLimits(arguments));
  std::optional<Survey> baseline;
  std::optional<Interpreter> other;
  if (arguments.has(Flag::Baseline)) {
    baseline = savedBaseline(arguments.text(Flag::Baseline));
    if (!baseline) other.emplace(arguments.text(Flag::Baseline), lua.limits());
  }
  const std::vector<NamedCase> cases =
      loadCases({arguments.operands().begin(), arguments.operands().end()},
                arguments.has(Flag::NoCorpus) ? std::nullopt : std::optional(dataPath("corpus")));
  if (cases.empty()) throw InputError("--no-corpus needs cases of your own as arguments");

  CheckOutcome outcome{.identification = Identification::of(lua)};
  outcome.survey = survey(lua, cases, outcome.identification.rules(), budget);
  if (!lua.watchable()) outcome.unwatched = lua.whyUnwatchable();
  if (other) baseline = survey(*other, cases, Identification::of(*other).rules(), budget);
  if (budget.interrupted())
    throw InputError("interrupted"); // Half a survey must not replace a baseline.
  if (baseline) outcome.baseline = baseline->interpreter;
  for (const Measurement& measured : outcome.survey.cases)
    outcome.comparisons.push_back(baseline ? compare(measured, *baseline, tolerance)
                                           : Comparison{});

  if (arguments.has(Flag::Save))
    writeOutput(arguments.text(Flag::Save), baselineText(outcome.survey));
  if (arguments.has(Flag::Junit)) writeOutput(arguments.text(Flag::Junit), junitText(outcome));
  return checkReport(outcome);
}

} // namespace luaadv
