#include "adversary/commands/hunt/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv {
namespace {

bool isBad(const SavedFinding& shown) { return shown.isCrash() || shown.growth.aboveLinear(); }

std::string placeOf(const Game& game, const HuntOutcome& outcome) {
  if (outcome.baseline) return outcome.build->name + " than on " + outcome.baseline->name;
  return outcome.measured ? outcome.build->name : rulesLabel(game.rules);
}

Phrase foundAnswer(const Game& game, const HuntOutcome& outcome) {
  std::span<const SavedFinding> slow = outcome.findings;
  std::string text = "Found ";
  if (slow[0].isCrash()) {
    text += "a program that crashes " + outcome.build->name;
    slow = slow.subspan(1);
    if (slow.empty() || !isBad(slow[0])) return {text + ".", Tone::Bad};
    text += ", and ";
  }
  const Growth worst = slow[0].growth;
  const auto alike =
      static_cast<std::size_t>(std::ranges::count(slow, worst, &SavedFinding::growth));
  text += counted(slow.size(), "way", "ways") + " to make a table " +
          (outcome.baseline ? "slower" : "slow") + " on " + placeOf(game, outcome) + "; ";
  text += slow.size() == 1 ? "it is " : grouped(alike) + (alike == 1 ? " is " : " are ");
  return {text + growthLabel(worst) + ".",
          outcome.baseline || outcome.findings[0].isCrash() ? Tone::Bad : toneOf(worst)};
}

/// Why finding nothing means nothing.
std::optional<std::string> whyUnanswered(const HuntOutcome& outcome) {
  if (!outcome.measured) return std::nullopt;
  if (outcome.measured->programs == 0) return "no program could be timed";
  if (outcome.measured->unexamined > 0)
    return "the time ran out with slow programs still to be checked; give it more with --time";
  return std::nullopt;
}

Phrase emptyAnswer(const Game& game, const HuntOutcome& outcome) {
  if (const auto why = whyUnanswered(outcome)) return {"No verdict: " + *why + ".", Tone::Warning};
  const std::string during = outcome.seconds ? " in " + duration(*outcome.seconds) : "";
  if (outcome.baseline)
    return "Nothing that grows faster on " + placeOf(game, outcome) + " was found" + during +
           ". That is no proof that there is none.";
  if (!outcome.modelEvaluations)
    return "Nothing whose time grows as a power of n was found on " + placeOf(game, outcome) +
           during + ". That is no proof of safety.";
  return "Nothing above linear was found on " + placeOf(game, outcome) + during +
         ". That is no proof of safety: `prove` may give one" +
         (outcome.measured ? " for its rules." : ".");
}

void addMeasuring(Document& document, const HuntOutcome& outcome) {
  const MeasuredHunt& measured = *outcome.measured;
  document.say("Timed " + counted(measured.programs, "small program", "small programs") + " on " +
               outcome.build->label +
               (outcome.baseline ? ", and the slow ones also on " + outcome.baseline->label : "") +
               ". Time shows a power of n, but neither n log n nor a constant factor.");
  addUnavailable(document, outcome.build->abilities);
  if (measured.unexamined > 0 && !outcome.findings.empty())
    document.say({"The time ran out before " +
                      counted(measured.unexamined, "more lead", "more leads") +
                      " could be checked.",
                  Tone::Warning});
  if (!measured.plainestStopped) return;
  document.say({counted(measured.stopped, "program", "programs") +
                    " hung, took too long or ran out of memory, and had to be stopped. The "
                    "plainest:",
                Tone::Warning});
  document.add(Listing{measured.plainestStopped->text()});
}

void addMethods(Document& document, const Game& game, const HuntOutcome& outcome) {
  if (outcome.build) document.say(identityText(outcome.identification));
  if (outcome.modelEvaluations)
    document.say("Tried " + counted(*outcome.modelEvaluations, "small program", "small programs") +
                 " of " + operationsOf(game.space) +
                 " on a model of the table, which Lua rebuilds (rehashes) when it is full. " +
                 costSentence(game.cost) +
                 (outcome.findings.empty() || isBad(outcome.findings[0])
                      ? ""
                      : " The costliest linear family follows."));
  if (outcome.measured) addMeasuring(document, outcome);
}

} // namespace

Report huntReport(const Game& game, const HuntOutcome& outcome) {
  const auto& findings = outcome.findings;
  const bool found = !findings.empty() && isBad(findings[0]);
  Report report = reportOn(game, found ? foundAnswer(game, outcome) : emptyAnswer(game, outcome));
  Document& document = report.document;
  addMethods(document, game, outcome);
  addPlots(document, game, findings);
  for (std::size_t at = 0; at < findings.size(); ++at)
    addRanked(document, at, findings[at], game.cost);
  if (outcome.baseline) {
    if (!found) report.error = whyUnanswered(outcome);
    report.passed = !found && !report.error;
    if (found && findings[0].saved.file)
      document.say("To keep watch for these, give their files to `check` as cases.");
  }

  const auto& measured = outcome.measured;
  Json& json = report.json;
  json.add("evaluations",
           outcome.modelEvaluations.value_or(0) + (measured ? measured->programs : 0));
  json.add("above_linear", std::ranges::any_of(findings, [](const SavedFinding& shown) {
             return shown.growth.aboveLinear();
           }));
  json.add("findings", jsonArray(findings, [&](const SavedFinding& shown) {
             return findingJson(shown, game.cost);
           }));
  if (!outcome.build) return report;
  json.add("interpreter", outcome.build->label);
  json.add("explained", outcome.identification.rules().has_value());
  json.add("baseline", outcome.baseline ? Json(outcome.baseline->label) : Json());
  json.add("unavailable", jsonArray(unavailableOn(outcome.build->abilities), std::identity()));
  json.add("measuring",
           measured ? Json::Object{{"programs", measured->programs},
                                   {"stopped", measured->stopped},
                                   {"unexamined", measured->unexamined},
                                   {"missing_statements",
                                    jsonArray(measured->missingStatements, std::identity())}}
                    : Json());
  return report;
}

} // namespace luaadv
