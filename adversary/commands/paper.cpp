#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/model/paper/claims.hpp"
#include "adversary/present/findings.hpp"
#include "adversary/present/simulations.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/inputs.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

void addPaperPlots(Document& document, const Reproduction& reproduction) {
  Plot perOperation = perOperationPlot("cost");
  Plot overTime = rehashesOverTimePlot();
  for (const auto& [game, finding] : reproduction.findings)
    plotFinding(perOperation, overTime, describeGame(game), finding, game.cost);
  document.add(Heading{"Plots"}, Document::Medium::Page);
  for (const Plot& plot : {perOperation, overTime, rehashesBySizePlot(reproduction.churn),
                           arrayUsePlot(reproduction.permutations)})
    document.add(plot);
}

/// Saves its exhibits, and returns its JSON.
Json addClaim(Document& document, const Claim& claim, Outputs& outputs) {
  document.add(Heading{claim.reproduced ? Phrase(claim.name + ": reproduced")
                       : claim.settled  ? Phrase(claim.name + ": NOT REPRODUCED", Tone::Bad)
                                        : Phrase(claim.name + ": not tried", Tone::Warning)});
  document.say("Paper: " + claim.stated);
  document.say("Found: " + claim.found);
  if (!claim.further.empty()) document.say("Further: " + claim.further);
  Json::Array paths;
  Json::Array engines;
  for (const Exhibit& exhibit : claim.exhibits) {
    const SavedCase saved = outputs.saveCase(exhibit.stem, exhibit.text);
    addCase(document, saved, 0);
    if (saved.file) paths.emplace_back(*saved.file);
    if (exhibit.engine)
      engines.emplace_back(Json::Object{{"engine", *exhibit.engine}, {"file", saved.file}});
  }
  return Json::Object{
      {"name", claim.name},       {"reproduced", claim.reproduced},
      {"settled", claim.settled}, {"paper", claim.stated},
      {"found", claim.found},     {"further", claim.further.empty() ? Json() : Json(claim.further)},
      {"files", paths},           {"found_by", engines}};
}

Report runPaper(const Arguments& arguments, Outputs& outputs) {
  const Rules rules = chosenRules(arguments);
  const Reproduction reproduction = reproducePaper(rules, corpusFolder(), chosenBudget(arguments));
  const auto& claims = reproduction.claims;
  const auto reproduced = std::ranges::count_if(claims, &Claim::reproduced);
  Report report;
  for (const Claim& claim : claims)
    report.verdict.answer({claim.name}, claim.reproduced ? Answer::passed()
                                        : claim.settled  ? Answer::failed(claim.found)
                                                         : Answer::open(kOutOfTime));
  Document& document = report.document;
  document.answer = {std::to_string(reproduced) + " of " + std::to_string(claims.size()) +
                         " claims of the paper were reproduced on " + rulesLabel(rules) + ".",
                     report.verdict.outcome() == Outcome::Failed ? Tone::Bad : Tone::Good};
  document.say("The paper is Martínez, Nicaud and Rotondo, Mathematical Models to Analyze Lua "
               "Hybrid Tables and "
               "Why They Need a Fix (arXiv:2208.13602). " +
               costSentence(Cost::Nodes) + " " + costSentence(Cost::Calls) + " Churn is " +
               operationsOf(Space::Churn) + ".");
  report.json.add("claims", jsonArray(claims, [&](const Claim& claim) {
                    return addClaim(document, claim, outputs);
                  }));
  addPaperPlots(document, reproduction);
  return report;
}

} // namespace

CommandSpec paperCommand() {
  return {.name = "paper",
          .summary = "rediscover the results of Martínez, Nicaud and Rotondo",
          .description = "Runs the engines and the simulations afresh, and prints each claim of "
                         "their paper beside what was found. Exits 1 if one is not reproduced.",
          .flags =
              withCommonFlags({kOutFlag.withFallback("findings/paper"), kModelFlag, kRuleFlag}),
          .examples = {"paper --html paper.html"},
          .run = runPaper};
}

} // namespace luaadv::commands
