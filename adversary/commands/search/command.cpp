#include "adversary/cli/settings.hpp"
#include "adversary/commands/search/report.hpp"
#include "adversary/model/search/engines.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv {

Report runSearch(const Arguments& arguments) {
  constexpr double kSecondsForAProof = 60;
  const Game game = chosenGame(arguments);
  const auto engine = parseName<Engine>(kEngineNames, arguments.text(Flag::Engine), "engine");
  const std::uint64_t n = arguments.count(Flag::N);
  if (n < 1 || n > kMaxSearchOps)
    throw InputError("search takes --n from 1 to " + grouped(kMaxSearchOps) +
                     "; for larger sizes, use hunt");
  const Problem problem{game, static_cast<std::uint32_t>(n)};
  Budget budget = chosenBudget(arguments);
  if ((engine == Engine::Z3 || engine == Engine::Exhaustive) && !arguments.has(Flag::Time) &&
      !budget.evaluations)
    budget.seconds = kSecondsForAProof;
  const std::filesystem::path path =
      arguments.has(Flag::OutFile)
          ? std::filesystem::path(arguments.text(Flag::OutFile))
          : freePath(outputFolder(arguments, Flag::OutFolder),
                     stemFor(game) + "-" + std::to_string(n) + "-ops", ".lua");
  requireWritable(path);
  if (arguments.has(Flag::Smt2)) outputFolder(arguments, Flag::Smt2);

  const SearchResult result = search(engine, problem, budget);
  const SavedCase saved{path.string(), sequenceText(result, problem)};
  writeCaseFile(path, saved.text);
  Report report = searchReport(problem, result, saved);
  if (arguments.has(Flag::Smt2)) saveQueries(arguments.text(Flag::Smt2), result.queries, report);
  return report;
}

} // namespace luaadv
