#include "adversary/present/simulations.hpp"

#include "adversary/model/paper/published.hpp"
#include "core/case/numbers.hpp"

#include <algorithm>

namespace luaadv::present {

std::vector<double> publishedFor(double p) {
  const auto curve = std::ranges::find(publishedCurves(), p, &PublishedCurve::p);
  return curve == publishedCurves().end() ? std::vector<double>() : curve->rehashes;
}

Series timelineSeries(std::string name, const Simulation& simulation,
                      double Simulation::Checkpoint::* field) {
  Series series{std::move(name), {{0, 0}}, Series::Stroke::Line};
  for (const Simulation::Checkpoint& moment : simulation.timeline)
    series.points.push_back({moment.operations, moment.*field});
  return series;
}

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
          {timelineSeries("mean", simulation, &Simulation::Checkpoint::arrayKeys)}};
}

} // namespace luaadv::present
