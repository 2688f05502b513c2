#include "adversary/commands/hunt/report.hpp"

#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv {

namespace {

/// So that a hunt fits one screen, only the worst few are printed in full: two, or every power.
std::size_t findingsInFull(const std::vector<SavedFinding>& findings) {
  const auto powers = std::ranges::count(
      findings, Growth::Shape::Power, [](const auto& shown) { return shown.finding.growth.shape; });
  return std::max<std::size_t>(2, static_cast<std::size_t>(powers));
}

std::string confirmationText(const Confirmation& real) {
  const Measurement& measured = real.measurement;
  if (measured.failure)
    return "Not confirmed on " + real.interpreter + ", which failed " + *measured.failure;
  const TimeRung& top = measured.times.back();
  return (real.confirmed ? "Confirmed on " : "Not confirmed on ") + real.interpreter + " (" +
         real.evidence + "): " + duration(top.seconds) +
         " at n = " + grouped(static_cast<std::uint64_t>(top.n)) + ", " +
         rounded(measured.slowdown(top)) + " times plain inserts.";
}

Json findingJson(const SavedFinding& shown, Cost cost) {
  const Finding& finding = shown.finding;
  Json json = Json::Object{{"file", shown.saved.file},
                           {"growth", finding.growth.text()},
                           {"mechanism", nameOf(kMechanismNames, finding.mechanism)},
                           {"explanation", finding.explanation},
                           {"benign_cost", finding.benign[cost]},
                           {"ladder", ladderJson(finding.ladder)}};
  json.add("confirmed", shown.real ? Json(shown.real->confirmed) : Json());
  json.add("interpreter", shown.real ? Json(shown.real->interpreter) : Json());
  json.add("measured", shown.real ? measurementJson(shown.real->measurement) : Json());
  return json;
}

std::string findingName(const Finding& finding) {
  return finding.growth.text() + ", " + nameOf(kMechanismNames, finding.mechanism);
}

void addPlots(Document& document, const Game& game, const std::vector<SavedFinding>& findings) {
  Plot perOperation = perOperationPlot(nameOf(kCostNames, game.cost));
  Plot overTime = rehashesOverTimePlot();
  for (const SavedFinding& shown : findings)
    plotFinding(perOperation, overTime, findingName(shown.finding), shown.finding, game.cost);
  Series benign{"plain inserts", {}, Series::Stroke::Dashes};
  for (const Sample& rung : findings.back().finding.ladder.rungs)
    benign.points.push_back(
        {static_cast<double>(rung.n),
         benignCosts(game.rules, static_cast<std::uint64_t>(rung.n)).perOperation(game.cost)});
  perOperation.series.push_back(benign);
  document.add(perOperation);
  document.add(overTime);
}

void addRanked(Document& document, std::size_t rank, std::size_t inFull, const SavedFinding& shown,
               Cost cost) {
  using Medium = Document::Medium;
  const std::string heading =
      std::to_string(rank + 1) + ". " + shown.finding.growth.text() + ": " + shown.saved.file;
  Document full;
  full.add(Heading{heading});
  addFinding(full, shown, cost);
  for (const auto& [content, medium] : full.blocks)
    if (rank < inFull || medium != Medium::Terminal)
      document.add(content, rank < inFull ? medium : Medium::Page);
  if (rank < inFull) return;
  const std::string standing =
      shown.real && shown.real->confirmed ? " (confirmed)" : " (not confirmed)";
  if (rank == inFull) document.say("", Medium::Terminal);
  document.say(heading + (shown.real ? standing : ""), Medium::Terminal);
  document.say(shown.finding.explanation, Medium::Terminal);
}

} // namespace

void plotFinding(Plot& perOperation, Plot& overTime, const std::string& name,
                 const Finding& finding, Cost cost) {
  const Sample& first = finding.ladder.rungs[0];
  perOperation.series.push_back(perOperationSeries(name, finding.ladder.rungs, cost));
  overTime.series.push_back(
      rehashSeries(name + ", n = " + std::to_string(first.n), finding.rehashOps, first.costs.ops));
}

void addFinding(Document& document, const SavedFinding& shown, Cost cost) {
  using Medium = Document::Medium;
  const Finding& finding = shown.finding;
  // As many as fit a line; the page and the JSON have them all.
  const auto rungs =
      std::span(finding.ladder.rungs).first(std::min<std::size_t>(finding.ladder.rungs.size(), 5));
  document.say(finding.explanation);
  document.add(Listing{loopsText(finding.program)}, Medium::Terminal);
  document.add(Listing{shown.saved.text}, Medium::Page);
  document.add(ladderGrid(finding.ladder, cost), Medium::Page);
  document.say(
      nameOf(kCostNames, cost) + " per operation as n doubles from " + std::to_string(rungs[0].n) +
          ": " +
          listOf(rungs,
                 [&](const Sample& rung) { return rounded(rung.costs.perOperation(cost)); }) +
          " (plain inserts: " + rounded(finding.benign.perOperation(cost)) + ")",
      Medium::Terminal);
  if (shown.real) document.say(confirmationText(*shown.real));
}

Report huntReport(const Game& game, const HuntOutcome& outcome) {
  Report report = reportOn(game, "Best found for " + describeGame(game) + ", among " +
                                     counted(outcome.evaluations, "program", "programs"));
  Document& document = report.document;
  const auto& findings = outcome.findings;
  const bool aboveLinear = !findings.empty() && findings[0].finding.growth.aboveLinear();
  if (!outcome.remark.empty()) document.say(outcome.remark);
  if (!aboveLinear)
    document.say("Nothing above linear was found in " +
                 (outcome.seconds ? duration(*outcome.seconds) : "those") +
                 ". That is no proof of safety: `prove` may give one." +
                 (findings.empty() ? "" : " The costliest linear family follows."));
  if (!findings.empty()) addPlots(document, game, findings);
  const std::size_t inFull = findingsInFull(findings);
  for (std::size_t at = 0; at < findings.size(); ++at)
    addRanked(document, at, inFull, findings[at], game.cost);
  report.json.add("evaluations", outcome.evaluations);
  report.json.add("above_linear", aboveLinear);
  report.json.add("findings", jsonArray(findings, [&](const SavedFinding& shown) {
                    return findingJson(shown, game.cost);
                  }));
  return report;
}

} // namespace luaadv
