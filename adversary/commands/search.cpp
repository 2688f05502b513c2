#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

// clang-format off
constexpr Flag kLengthFlag{"--n", "N", "the number of operations", "", 0, 0x1p53};
constexpr Flag kSearchEngineFlag{.name = "--engine", .argument = "NAME",
    .help = "auto, greedy, z3, exhaustive or random", .fallback = "auto",
    .choices = choicesIn<kEngineNames>};
constexpr Flag kOutFileFlag{.name = "--out", .argument = "FILE",
    .help = "where to write the case; in findings/ unless given", .takes = Takes::OutputFile};
// clang-format on

Phrase searchAnswer(const Problem& problem, const SearchResult& result) {
  const std::string operations = counted(problem.n, "operation", "operations");
  const std::string cost = " on " + rulesLabel(problem.rules) + ": " + grouped(result.cost) + " " +
                           nameOf(kCostNames, problem.cost);
  if (result.optimal())
    return "The worst case of " + operations + cost + ", proved optimal by " + result.engine + ".";
  return "The costliest " + operations + " found" + cost + ", the best found by " + result.engine +
         (result.bound ? "; none can cost more than " + grouped(*result.bound) + "."
                       : " and not proved.");
}

Report searchReport(const Problem& problem, const SearchResult& result, const SavedCase& saved) {
  constexpr std::size_t kLinesShown = 16;
  Report report = reportOn(problem, searchAnswer(problem, result));
  report.document.say("The operations are " + operationsOf(problem.space) +
                      ", on the model and from an empty table. " + costSentence(problem.cost));
  report.verdict.answer({"the costliest sequence found"}, Answer::passed());
  addCase(report.document, saved, kLinesShown);
  report.json.add("n", problem.n);
  report.json.add("engine", result.engine);
  report.json.add("cost", result.cost);
  report.json.add("optimal", result.optimal());
  report.json.add("upper_bound", result.bound);
  report.json.add("file", saved.file);
  return report;
}

Report runSearch(const Arguments& arguments, Outputs& outputs) {
  constexpr double kSecondsForAProof = 60;
  const Game game = chosenGame(arguments);
  const auto engine = parseName<Engine>(kEngineNames, arguments.text(kSearchEngineFlag), "engine");
  const std::uint64_t n = arguments.count(kLengthFlag);
  if (n < 1 || n > kMaxSearchOps)
    throw InputError("search takes --n from 1 to " + grouped(kMaxSearchOps) +
                     "; for larger sizes, use hunt");
  const Problem problem{game, static_cast<std::uint32_t>(n)};
  Budget budget = chosenBudget(arguments);
  if ((engine == Engine::Z3 || engine == Engine::Exhaustive) && !arguments.has(kTimeFlag) &&
      !budget.evaluations)
    budget.seconds = kSecondsForAProof;

  const SearchResult result = search(engine, problem, budget);
  Report report = searchReport(problem, result,
                               outputs.saveCase(stemFor(game) + "-" + std::to_string(n) + "-ops",
                                                sequenceText(result, problem)));
  outputs.saveQueries(result.queries, report);
  return report;
}

} // namespace

CommandSpec searchCommand() {
  return {
      .name = "search",
      .summary = "find the costliest sequence of N operations",
      .description =
          "z3 and exhaustive prove their answer, and unless --time is given they get 60 seconds. "
          "Neither can do --cost probes, and exhaustive takes N up to 256. With churn z3 proves N "
          "up to about 9, and past that gives its best cycle. auto tries for a proof where one is "
          "likely, and else runs greedy.",
      .flags = withCommonFlags({kLengthFlag, kSearchEngineFlag, kModelFlag, kRuleFlag, kCostFlag,
                                kSpaceFlag, kOutFileFlag, kSmt2Flag, kEvalsFlag},
                               "10"),
      .examples = {"search --space permutation --cost nodes --n 48",
                   "search --cost nodes --n 1024 --engine greedy --time 3",
                   "search --cost nodes --n 1024 --engine z3"},
      .run = runSearch};
}

} // namespace luaadv::commands
