#include "adversary/commands/replay/growth_report.hpp"

#include "adversary/model/replay/replay.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv {

namespace {

std::string sizeLabel(std::int64_t n) { return grouped(static_cast<std::uint64_t>(n)); }

/// The fields of a single model stand at the top, as they do for a plain replay.
Json oneOrAll(Json::Array models) {
  return models.size() == 1 ? std::move(models[0]) : Json::Object{{"models", std::move(models)}};
}

const Sample& worstIn(const Sweep& sweep, SizeRange range) {
  return *std::ranges::max_element(sweep.samples, {}, [&](const Sample& sample) {
    const bool inside = sample.n >= range.from && sample.n <= range.to;
    return inside ? sample.costs.perOperation(Cost::Work) + sample.costs.perOperation(Cost::Probes)
                  : -1;
  });
}

Json sweepJson(const ModelSweep& one, Cost cost) {
  const auto sampleJson = [&](const Sample& sample) {
    Json json = costsJson(sample.costs);
    json.add("n", sample.n);
    json.add("cost_per_op", sample.costs.perOperation(cost));
    json.add("slow", slowMechanism(sample).has_value());
    json.add("finished", sample.finished);
    return json;
  };
  const auto rangeJson = [&](SizeRange range) {
    return Json::Object{
        {"from", range.from}, {"to", range.to}, {"worst", worstIn(one.sweep, range).n}};
  };
  return Json::Object{{"model", one.model},
                      {"complete", one.sweep.complete},
                      {"dangerous", jsonArray(one.sweep.slow, rangeJson)},
                      {"sweep", jsonArray(one.sweep.samples, sampleJson)}};
}

Grid samplesGrid(const std::vector<Sample>& samples, std::size_t stride, Cost cost) {
  Grid grid{{"n", "rehashes", nameOf(kCostNames, cost) + "/op", "verdict"}};
  for (std::size_t at = 0; at < samples.size(); ++at) {
    const Sample& sample = samples[at];
    const bool slow = slowMechanism(sample).has_value();
    const auto differs = [&](std::size_t other) {
      return other >= samples.size() || slowMechanism(samples[other]).has_value() != slow;
    };
    if (at % stride == 0 || differs(at - 1) || differs(at + 1))
      grid.rows.push_back(
          {sizeLabel(sample.n), grouped(sample.costs.rehashes),
           rounded(sample.costs.perOperation(cost)),
           std::string(slow ? "slow" : "fine") + (sample.finished ? "" : ", cut short")});
  }
  return grid;
}

void addDangers(Document& document, const ModelSweep& one) {
  const Sweep& sweep = one.sweep;
  if (!sweep.complete)
    document.say("The sweep on " + one.model +
                 " was cut short, so it may have missed a range; give it more --time.");
  if (sweep.slow.empty()) {
    document.say("On " + one.model + ", none of " + counted(sweep.samples.size(), "size", "sizes") +
                 " sampled is slow.");
    return;
  }
  const Sample& worst = worstIn(sweep, {sweep.slow.front().from, sweep.slow.back().to});
  const auto diagnosis = diagnose(worst);
  document.say("Dangerous on " + one.model + ": n = " +
               listOf(sweep.slow,
                      [](SizeRange range) {
                        return sizeLabel(range.from) +
                               (range.to > range.from ? " to " + sizeLabel(range.to) : "");
                      }) +
               ". The worst is n = " + sizeLabel(worst.n) + ". " +
               (diagnosis ? diagnosis->explanation : ""));
}

} // namespace

Report growthReport(const std::string& subject, const std::vector<ModelLadder>& ladders,
                    Cost cost) {
  const std::string costName = nameOf(kCostNames, cost);
  Report report{{"Measured growth of " + costName + " for " + subject}};
  Plot plot = perOperationPlot(costName);
  Json::Array models;
  for (const auto& [model, ladder] : ladders) {
    const Growth growth = ladder.growth(cost);
    const Sample& top = ladder.rungs.back();
    const auto explanation =
        growth.aboveLinear()
            ? std::optional(explain(ladder.mechanism(cost), top.profile, top.costs, top.n))
            : std::nullopt;
    report.document.add(Heading{model + ": " + growth.text()});
    if (explanation) report.document.say(*explanation);
    report.document.add(ladderGrid(ladder, cost));
    plot.series.push_back(perOperationSeries(model, ladder.rungs, cost));
    models.emplace_back(Json::Object{{"model", model},
                                     {"cost_name", costName},
                                     {"growth", growth.text()},
                                     {"explanation", explanation},
                                     {"ladder", ladderJson(ladder)}});
  }
  report.document.blocks.insert(report.document.blocks.begin(), {plot});
  report.json = oneOrAll(std::move(models));
  return report;
}

Report sweepReport(const std::string& subject, const std::vector<ModelSweep>& sweeps, Cost cost) {
  Report report{{"Measured cost per operation across n, for " + subject}};
  Plot plot = perOperationPlot(nameOf(kCostNames, cost));
  Json::Array models;
  for (const ModelSweep& one : sweeps) {
    addDangers(report.document, one);
    plot.series.push_back(perOperationSeries(one.model, one.sweep.samples, cost));
    plot.series.back().stroke = Series::Stroke::Line;
    models.push_back(sweepJson(one, cost));
  }
  report.document.add(plot);
  if (const auto& samples = sweeps[0].sweep.samples; sweeps.size() == 1) {
    report.document.add(samplesGrid(samples, samples.size() / 12 + 1, cost),
                        Document::Medium::Terminal);
    report.document.add(samplesGrid(samples, 1, cost), Document::Medium::Page);
  }
  report.json = oneOrAll(std::move(models));
  return report;
}

} // namespace luaadv
