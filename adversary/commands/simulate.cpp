#include "adversary/cli/settings.hpp"
#include "adversary/present/simulations.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"

#include <cmath>

namespace luaadv::commands {
namespace {

constexpr Flag kPFlag{"--p", "P", "the probability of an insert", "0.75", 0, 1};
constexpr Flag kOpsFlag{"--ops", "T", "operations in each run", "1000000", 1, 1e9};
constexpr Flag kRunsFlag{"--runs", "R", "how many runs to average", "20", 1, 1e7};
constexpr Flag kPermutationFlag{
    "--permutation",
    "N",
    "insert 1..N in random order, in place of random inserts and deletes",
    "",
    1,
    1 << 26};

Report simulationReport(const std::string& what, const Rules& rules, const Simulation& simulation,
                        const Plot& plot, const std::vector<double>& published) {
  const double operations = simulation.timeline.back().operations;
  Report report{{"On " + rulesLabel(rules) + ", " + what + " cost " +
                 rounded(simulation.mean(Cost::Work) / operations) + " work per operation."},
                Json::Object{{"model", describeRules(rules)},
                             {"runs", simulation.runs},
                             {"ops", std::llround(operations)}}};
  report.verdict.answer({"the mean costs"}, Answer::passed());
  report.document.say(costSentence(Cost::Work) + " These are means of " +
                      counted(simulation.runs, "run", "runs") + " of " + rounded(operations) +
                      " operations on the model.");
  Grid costs{{"cost", "mean", "per operation", "what it counts"}};
  for (std::size_t cost = 0; cost < kCostNames.size(); ++cost) {
    costs.rows.push_back({std::string(kCostNames[cost]), rounded(simulation.costs[cost]),
                          rounded(simulation.costs[cost] / operations),
                          meaningOf(static_cast<Cost>(cost))});
    report.json.add(std::string(kCostNames[cost]), simulation.costs[cost]);
  }
  report.document.add(costs);
  Plot overTime = rehashesOverTimePlot();
  overTime.series.push_back(timelineSeries("mean", simulation, &Simulation::Checkpoint::rehashes));
  report.document.add(plot);
  report.document.add(overTime);

  Grid sizes{{"nodes", "rehashes"}};
  if (!published.empty()) sizes.columns.emplace_back("the paper, on 5.4");
  Json bySize = Json::Object{};
  for (const auto& [nodes, mean] : simulation.rehashesBySize) {
    bySize.add(std::to_string(nodes), mean);
    Grid::Row& row = sizes.rows.emplace_back(Grid::Row{grouped(nodes), rounded(mean)});
    const auto bits = static_cast<std::size_t>(std::countr_zero(nodes));
    if (!published.empty())
      row.push_back(nodes > 0 && bits < published.size() ? rounded(published[bits]) : "-");
  }
  report.json.add("rehashes_by_size", bySize);
  report.document.add(Heading{"Rehashes by the size of the new hash part"});
  report.document.add(sizes);
  return report;
}

Report churnReport(const Rules& rules, double p, const Simulation& simulation) {
  Report report =
      simulationReport("random inserts and deletes with p = " + numberText(Value::real(p), true),
                       rules, simulation, rehashesBySizePlot({{p, simulation}}), publishedFor(p));
  report.document.say("The runs ended in the last size, so its count is incomplete.");
  report.json.add("p", p);
  return report;
}

Report permutationReport(const Rules& rules, const Simulation& simulation) {
  Report report = simulationReport("inserts of 1..n in random order", rules, simulation,
                                   arrayUsePlot(simulation), {});
  report.document.say("The array part first holds 1% of the keys after " +
                      rounded(100 * simulation.arrayInUseAt) + "% of the inserts.");
  report.json.add("array_in_use_at", simulation.arrayInUseAt);
  return report;
}

Report runSimulate(const Arguments& arguments, Outputs& /*outputs*/) {
  arguments.exclude(kPermutationFlag, {kPFlag, kOpsFlag});
  const Rules rules = chosenRules(arguments);
  const Budget budget = chosenBudget(arguments);
  const std::uint64_t runs = arguments.count(kRunsFlag);
  const double p = arguments.number(kPFlag);
  const bool permutations = arguments.has(kPermutationFlag);
  const Simulation simulation =
      permutations
          ? simulatePermutations(
                rules, static_cast<std::uint32_t>(arguments.count(kPermutationFlag)), runs, budget)
          : simulateChurn(rules, p, arguments.count(kOpsFlag), runs, budget);
  if (simulation.runs == 0)
    throw InputError("no run finished within --time; ask for fewer operations");
  return permutations ? permutationReport(rules, simulation) : churnReport(rules, p, simulation);
}

} // namespace

CommandSpec simulateCommand() {
  return {.name = "simulate",
          .summary = "give the average costs of random operations",
          .description = "These are the paper's random models. Each operation inserts a new key "
                         "with probability P, or else deletes a random one.",
          .flags = withCommonFlags(
              {kPFlag, kOpsFlag, kRunsFlag, kPermutationFlag, kModelFlag, kRuleFlag}),
          .examples = {"simulate --p 0.75 --ops 1e7 --runs 4",
                       "simulate --permutation 100,000 --model 5.5"},
          .run = runSimulate};
}

} // namespace luaadv::commands
