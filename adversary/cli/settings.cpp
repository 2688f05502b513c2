#include "adversary/cli/settings.hpp"

#include "adversary/cli/terminal.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <sched.h>

namespace luaadv {

namespace {

Rules withGivenRules(Rules rules, const Arguments& arguments) {
  for (const std::string& assignment : arguments.all(Flag::Rule)) applyRule(rules, assignment);
  return rules;
}

unsigned usableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1;
}

} // namespace

std::vector<Model> chosenModels(const Arguments& arguments) {
  if (arguments.text(Flag::Model) != "all") {
    const Rules rules = chosenRules(arguments);
    return {{describeRules(rules), rules}};
  }
  std::vector<Model> all = models();
  for (Model& model : all) model.rules = withGivenRules(model.rules, arguments);
  return all;
}

Rules chosenRules(const Arguments& arguments) {
  return withGivenRules(modelRules(arguments.text(Flag::Model)), arguments);
}

Cost chosenCost(const Arguments& arguments) {
  return parseName<Cost>(kCostNames, arguments.text(Flag::Cost), "cost");
}

Game chosenGame(const Arguments& arguments) {
  return {chosenRules(arguments),
          parseName<Space>(kSpaceNames, arguments.text(Flag::Space), "space"),
          chosenCost(arguments)};
}

Budget chosenBudget(const Arguments& arguments) {
  Budget budget{.seed = arguments.count(Flag::Seed),
                .interrupt = &interruptFlag(),
                .onProgress = showProgress};
  budget.jobs = arguments.has(Flag::Jobs) ? static_cast<unsigned>(arguments.count(Flag::Jobs))
                                          : usableCores();
  if (arguments.has(Flag::Evals)) budget.evaluations = arguments.count(Flag::Evals);
  if (budget.evaluations ? arguments.has(Flag::Time) : arguments.hasOrDefaults(Flag::Time))
    budget.seconds = arguments.number(Flag::Time);
  return budget;
}

ChildLimits chosenLimits(const Arguments& arguments) {
  return {arguments.number(Flag::Timeout), arguments.count(Flag::Memory) << 20, &interruptFlag()};
}

std::filesystem::path outputFolder(const Arguments& arguments, Flag flag) {
  const std::filesystem::path folder =
      arguments.hasOrDefaults(flag) ? arguments.text(flag) : std::string(specOf(flag).fallback);
  requireWritable(freePath(folder, "case", ".lua"));
  return folder;
}

std::string stemFor(const Game& game) {
  std::string model = describeRules(game.rules);
  if (const std::size_t blank = model.find(' '); blank != std::string::npos)
    model = model.substr(0, blank) + "+" + digestOf(model).substr(0, 4);
  return model + "-" + nameOf(kSpaceNames, game.space) + "-" + nameOf(kCostNames, game.cost);
}

SavedCase saveCase(const std::filesystem::path& folder, const std::string& stem, std::string text) {
  const std::filesystem::path path = freePath(folder, stem, ".lua");
  writeCaseFile(path, text);
  return {path.string(), std::move(text)};
}

void saveQueries(const std::filesystem::path& folder, const std::vector<Query>& queries,
                 Report& report) {
  Json::Array files;
  for (const Query& query : queries) {
    const std::filesystem::path path = freePath(folder, query.name, ".smt2");
    writeOutput(path, query.text + "; " + std::string(kStamp) + "\n");
    files.emplace_back(path.string());
  }
  report.document.say(queries.empty() ? "No query was written, since the result rests on none."
                                      : counted(queries.size(), "query", "queries") +
                                            " written to " + folder.string());
  report.json.add("queries", files);
}

} // namespace luaadv
