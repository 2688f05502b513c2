#include "adversary/commands/hunt/report.hpp"

#include "adversary/present/findings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv {

namespace {

/// The terminal gives in full at least so many findings, and every power. The rest get three lines.
constexpr std::size_t kFewestInFull = 2;

bool isPower(const SavedFinding& shown) {
  return shown.finding.growth.shape == Growth::Shape::Power;
}

Phrase confirmationOf(const Confirmation& real) {
  const Measurement& measured = real.measurement;
  if (measured.failure)
    return {"Not confirmed on " + real.interpreter + ", which failed " + *measured.failure,
            Tone::Warning};
  const TimeRung& top = measured.times.back();
  return {(real.confirmed ? "Confirmed on " : "Not confirmed on ") + real.interpreter + " (" +
              real.evidence + "): " + duration(top.seconds) +
              " at n = " + grouped(static_cast<std::uint64_t>(top.n)) + ", " +
              rounded(measured.slowdown(top)) + " times as long as plain inserts.",
          real.confirmed ? Tone::Plain : Tone::Warning};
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

void addRanked(Document& document, std::size_t rank, const SavedFinding& shown, Cost cost) {
  using Medium = Document::Medium;
  const Finding& finding = shown.finding;
  const bool inFull = rank < kFewestInFull || isPower(shown) || !shown.saved.file;
  document.add(Heading{{std::to_string(rank + 1) + ". " + growthLabel(finding.growth) + ": " +
                            shown.saved.file.value_or("not saved"),
                        toneOf(finding.growth)}});
  addFinding(document, finding, shown.saved, cost, inFull ? Medium::Both : Medium::Page);
  if (shown.real) document.say(confirmationOf(*shown.real), inFull ? Medium::Both : Medium::Page);
  if (inFull) return;
  const std::string standing =
      !shown.real ? ""
                  : (shown.real->confirmed ? " Confirmed on " : " Not confirmed on ") +
                        shown.real->interpreter + ".";
  document.say(finding.explanation + standing, Medium::Terminal);
}

/// For findings that are all above linear.
Phrase foundAnswer(const Game& game, const std::vector<SavedFinding>& findings) {
  const Growth worst = findings[0].finding.growth;
  const auto alike = static_cast<std::size_t>(
      std::ranges::count(findings, worst, [](const auto& shown) { return shown.finding.growth; }));
  std::string text = "Found " + counted(findings.size(), "way", "ways") +
                     " to make a table slow on " + rulesLabel(game.rules) + "; ";
  text += findings.size() == 1 ? "it is " : grouped(alike) + (alike == 1 ? " is " : " are ");
  return {text + growthLabel(worst) + ".", toneOf(worst)};
}

} // namespace

Report huntReport(const Game& game, const HuntOutcome& outcome) {
  const auto& findings = outcome.findings;
  const bool aboveLinear = !findings.empty() && findings[0].finding.growth.aboveLinear();
  Report report = reportOn(
      game, aboveLinear ? foundAnswer(game, findings)
                        : "Nothing above linear was found on " + rulesLabel(game.rules) +
                              (outcome.seconds ? " in " + duration(*outcome.seconds) : "") +
                              ". That is no proof of safety: `prove` may give one.");
  Document& document = report.document;
  if (!outcome.remark.empty()) document.say(outcome.remark);
  document.say("Tried " + counted(outcome.evaluations, "small program", "small programs") + " of " +
               operationsOf(game.space) +
               " on a model of the table, which Lua rebuilds (rehashes) when it is full. " +
               costSentence(game.cost) +
               (aboveLinear || findings.empty() ? "" : " The costliest linear family follows."));
  if (!findings.empty()) addPlots(document, game, findings);
  for (std::size_t at = 0; at < findings.size(); ++at)
    addRanked(document, at, findings[at], game.cost);
  report.json.add("evaluations", outcome.evaluations);
  report.json.add("above_linear", aboveLinear);
  report.json.add("findings", jsonArray(findings, [&](const SavedFinding& shown) {
                    return findingJson(shown, game.cost);
                  }));
  return report;
}

} // namespace luaadv
