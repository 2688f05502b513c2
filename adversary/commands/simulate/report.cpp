#include "adversary/commands/simulate/report.hpp"

#include "adversary/model/paper/published.hpp"
#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"
#include "core/models.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {

namespace {

std::vector<double> publishedFor(double p) {
  const auto curve = std::ranges::find(publishedCurves(), p, &PublishedCurve::p);
  return curve == publishedCurves().end() ? std::vector<double>() : curve->rehashes;
}

Series timelineSeries(std::string name, const Simulation& simulation,
                      double Simulation::Moment::* field) {
  Series series{std::move(name), {{0, 0}}, Series::Stroke::Line};
  for (const Simulation::Moment& moment : simulation.timeline)
    series.points.push_back({moment.operations, moment.*field});
  return series;
}

Report simulationReport(const std::string& what, const Rules& rules, const Simulation& simulation,
                        const std::vector<double>& published) {
  const double operations = simulation.timeline.back().operations;
  Report report{{what + ", measured on " + describeRules(rules) + ": means of " +
                 counted(simulation.runs, "run", "runs") + " of " + rounded(operations) +
                 " operations"},
                Json::Object{{"model", describeRules(rules)},
                             {"runs", simulation.runs},
                             {"ops", std::llround(operations)}}};
  Grid costs{{"cost", "mean", "per operation"}};
  for (std::size_t cost = 0; cost < kCostNames.size(); ++cost) {
    costs.rows.push_back({std::string(kCostNames[cost]), rounded(simulation.costs[cost]),
                          rounded(simulation.costs[cost] / operations)});
    report.json.add(std::string(kCostNames[cost]), simulation.costs[cost]);
  }
  report.document.add(costs);

  Grid sizes{{"nodes", "rehashes"}};
  if (!published.empty()) sizes.header.emplace_back("the paper, on 5.4");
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
  Plot overTime = rehashesOverTimePlot();
  overTime.series.push_back(timelineSeries("mean", simulation, &Simulation::Moment::rehashes));
  report.document.blocks.insert(report.document.blocks.begin(), {overTime});
  return report;
}

} // namespace

Plot rehashesBySizePlot(const std::vector<std::pair<double, Simulation>>& simulations) {
  Plot plot{
      "Rehashes by size", {"nodes in the new hash part", Axis::Scale::Log}, {"mean rehashes"}};
  for (const auto& [p, simulation] : simulations) {
    Series ours{"p = " + numberText(Value::real(p), true)};
    for (const auto& [nodes, mean] : simulation.rehashesBySize)
      ours.points.push_back({static_cast<double>(nodes), mean});
    if (ours.points.size() > 1)
      ours.points.pop_back(); // The runs ended before they outgrew the last size.
    plot.series.push_back(ours);
    Series theirs{ours.name + ", the paper's points", {}, Series::Stroke::Rings};
    double nodes = 1;
    for (const double mean : publishedFor(p)) {
      if (!ours.points.empty() && nodes <= ours.points.back().x)
        theirs.points.push_back({nodes, mean});
      nodes *= 2;
    }
    if (!theirs.points.empty()) plot.series.push_back(theirs);
  }
  return plot;
}

Plot arrayUsePlot(const Simulation& simulation) {
  return {"The array part under a random permutation",
          {"inserts"},
          {"keys in the array part"},
          {timelineSeries("mean", simulation, &Simulation::Moment::arrayKeys)}};
}

Report churnReport(const Rules& rules, double p, const Simulation& simulation) {
  Report report = simulationReport("Insert with probability " + numberText(Value::real(p), true) +
                                       ", else delete",
                                   rules, simulation, publishedFor(p));
  report.document.say("The runs ended in the last size, so its count is incomplete.");
  report.document.blocks.insert(report.document.blocks.begin(),
                                {rehashesBySizePlot({{p, simulation}})});
  report.json.add("p", p);
  return report;
}

Report permutationReport(const Rules& rules, const Simulation& simulation) {
  Report report = simulationReport("Random permutations", rules, simulation, {});
  report.document.say("The array part first holds 1% of the keys after " +
                      rounded(100 * simulation.arrayInUseAt) + "% of the inserts.");
  report.document.blocks.insert(report.document.blocks.begin(), {arrayUsePlot(simulation)});
  report.json.add("array_in_use_at", simulation.arrayInUseAt);
  return report;
}

} // namespace luaadv
