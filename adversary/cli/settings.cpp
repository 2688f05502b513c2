#include "adversary/cli/settings.hpp"

#include "adversary/cli/terminal.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "core/names.hpp"

#include <sched.h>
#include <strings.h>

namespace luaadv::cli {

namespace {

Rules withGivenRules(Rules rules, const Arguments& arguments) {
  for (const std::string& assignment : arguments.all(kRuleFlag)) applyRule(rules, assignment);
  return rules;
}

unsigned usableCores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores))
                                                         : 1;
}

} // namespace

std::vector<Flag> withCommonFlags(std::vector<Flag> flags, std::string_view seconds) {
  flags.insert(flags.end(),
               {kTimeFlag.withFallback(seconds), kSeedFlag, kJobsFlag, kJsonFlag, kHtmlFlag});
  return flags;
}

std::vector<Model> chosenModels(const Arguments& arguments) {
  if (strcasecmp(arguments.text(kModelFlag).c_str(), "all") != 0) {
    const Rules rules = chosenRules(arguments);
    return {{describeRules(rules), rules}};
  }
  std::vector<Model> all = models();
  for (Model& model : all) model.rules = withGivenRules(model.rules, arguments);
  return all;
}

Rules chosenRules(const Arguments& arguments) {
  return withGivenRules(modelRules(arguments.text(kModelFlag)), arguments);
}

Cost chosenCost(const Arguments& arguments) {
  return parseName<Cost>(kCostNames, arguments.text(kCostFlag), "cost");
}

Game chosenGame(const Arguments& arguments) {
  return {chosenRules(arguments),
          parseName<Space>(kSpaceNames, arguments.text(kSpaceFlag), "space"),
          chosenCost(arguments)};
}

Budget chosenDeadline(const Arguments& arguments) {
  Budget budget = untilInterrupted();
  if (arguments.has(kEvalsFlag) ? arguments.has(kTimeFlag) : arguments.hasOrDefaults(kTimeFlag))
    budget.seconds = arguments.number(kTimeFlag);
  return budget;
}

Budget chosenBudget(const Arguments& arguments) {
  Budget budget = chosenDeadline(arguments);
  budget.seed = arguments.count(kSeedFlag);
  budget.jobs =
      arguments.has(kJobsFlag) ? static_cast<unsigned>(arguments.count(kJobsFlag)) : usableCores();
  if (arguments.has(kEvalsFlag)) budget.evaluations = arguments.count(kEvalsFlag);
  return budget;
}

ChildLimits chosenLimits(const Arguments& arguments) {
  return {arguments.number(kTimeoutFlag), arguments.count(kMemoryFlag) << 20, untilInterrupted()};
}

std::vector<NamedCase> chosenCases(const Arguments& arguments,
                                   std::vector<std::filesystem::path> paths) {
  for (const std::string& name : arguments.operands()) paths.push_back(casePath(name));
  std::vector<NamedCase> cases =
      loadCases(paths, arguments.has(kNoCorpusFlag) ? std::nullopt : std::optional(corpusFolder()));
  if (cases.empty()) throw InputError("--no-corpus needs cases of your own as arguments");
  return cases;
}

Features chosenUnwanted(const Arguments& arguments) {
  Features unwanted;
  for (const std::string& words : arguments.all(kWithoutFlag))
    for (const std::string& word : splitText(words, ','))
      unwanted.add(parseName<Feature>(kFeatureWords, word, "feature"));
  return unwanted;
}

} // namespace luaadv::cli
