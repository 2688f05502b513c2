#include "adversary/commands/replay/growth_report.hpp"

#include "adversary/commands/replay/json.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <map>

namespace luaadv::commands {
namespace {

using ModelsByGrowth = std::map<Growth, std::vector<std::string>, std::greater<>>;

ModelsByGrowth modelsByGrowth(const std::vector<ModelLadder>& ladders, Cost cost) {
  ModelsByGrowth models;
  for (const auto& [model, ladder, cutShort] : ladders)
    models[ladder.growth(cost)].push_back(ladders.size() == 1 ? rulesLabel(model.rules)
                                                              : model.name);
  return models;
}

/// `quadratic (n^2) on 5.3, 5.4; linear (n) on 5.5`
std::string growthsText(const ModelsByGrowth& models) {
  std::vector<std::string> parts;
  for (const auto& [growth, names] : models)
    parts.push_back(growthLabel(growth) + " on " + joined(names, ", "));
  return joined(parts, "; ");
}

std::optional<std::string> explanationOf(const CountLadder& ladder, Cost cost) {
  if (!ladder.growth(cost).aboveLinear()) {
    if (ladder.operationsGrowth().isPower())
      return explain(Cause::ManyOperations, ladder.rungs.back());
    if (!ladder.growth(Cost::Probes).isPower()) return std::nullopt;
    cost = Cost::Probes;
  }
  return explain(ladder.cause(cost), ladder.worst(cost), ladder.worst(cost).n);
}

/// A square can hide below any size, so a ladder that was cut short settles only a power.
Answer answerOn(const ModelLadder& one, Cost cost) {
  const Estimate estimate = one.ladder.estimate(cost);
  Answer answer =
      replayAnswer(!one.cutShort || estimate.growth.isPower(), one.ladder.rungs.back().costs.ops);
  if (!answer.is(Outcome::Passed) || !estimate.growth.isUnclear() || estimate.doubt == Doubt::Flat)
    return answer;
  return Answer::open("the growth is " + estimateText(estimate) + "; try another --n, or --sweep");
}

} // namespace

Report growthReport(const std::string& subject, const std::vector<ModelLadder>& ladders,
                    Cost cost) {
  const std::string costName = nameOf(kCostNames, cost);
  const ModelsByGrowth growths = modelsByGrowth(ladders, cost);
  const Growth worst = growths.begin()->first;
  Report report{
      {{"The growth of " + costName + " for " + subject + " is " + growthsText(growths) + ".",
        toneOf(worst)}}};
  Document& document = report.document;
  const Growth operations = ladders[0].ladder.operationsGrowth();
  if (operations.aboveLinear())
    document.answer = {"The number of operations of " + subject + " grows as " +
                           growthLabel(operations) + ". Against that number, the growth of " +
                           costName + " is " + growthsText(growths) + ".",
                       toneOf(std::max(operations, worst))};
  // Collisions cost no work, so the answer alone could pass for an all-clear.
  if (const ModelsByGrowth probes = modelsByGrowth(ladders, Cost::Probes);
      !worst.isPower() && probes.begin()->first.isPower())
    document.answer = {document.answer.text + " But that of probes, the " +
                           meaningOf(Cost::Probes) + ", is " + growthsText(probes) + ".",
                       Tone::Bad};
  document.say(costSentence(cost) + " It was counted on the model, as n doubles up to " +
               grouped(ladders[0].ladder.rungs.back().n) +
               (ladders.size() > 1 ? " on " + ladders[0].model.name : "") + "." +
               (operations.aboveLinear() ? ""
                                         : " The growth of the operations themselves is " +
                                               growthLabel(operations) + "."));

  Plot plot = perOperationPlot(costName);
  for (const auto& [model, ladder, cutShort] : ladders)
    plot.series.push_back(perOperationSeries(model.name, ladder.rungs, cost));
  document.add(plot);
  for (const auto& [model, ladder, cutShort] : ladders) {
    document.add(Heading{
        {model.name + ": " + estimateText(ladder.estimate(cost)), toneOf(ladder.growth(cost))}});
    if (const auto explanation = explanationOf(ladder, cost)) document.say(*explanation);
    document.add(ladderGrid(ladder, cost));
  }
  report.json = oneOrAll(ladders, [&](const ModelLadder& one) -> Json {
    return Json::Object{{"model", one.model.name},
                        {"cost_name", costName},
                        {"growth", one.ladder.growth(cost).text()},
                        {"growth_basis", basisJson(one.ladder.estimate(cost))},
                        {"ops_growth", one.ladder.operationsGrowth().text()},
                        {"probes_growth", one.ladder.growth(Cost::Probes).text()},
                        {"explanation", explanationOf(one.ladder, cost)},
                        {"ladder", ladderJson(one.ladder)}};
  });
  for (const ModelLadder& one : ladders)
    report.verdict.answer({one.model.name}, answerOn(one, cost));
  return report;
}

} // namespace luaadv::commands
