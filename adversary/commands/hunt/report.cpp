#include "adversary/commands/hunt/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

bool isBad(const SavedFinding& shown) { return shown.fails() || shown.growth.aboveLinear(); }

std::string placeOf(const Game& game, const HuntOutcome& outcome) {
  if (outcome.baseline) return outcome.build->name + " than on " + outcome.baseline->name;
  return outcome.measured ? outcome.build->name : rulesLabel(game.rules);
}

Phrase foundAnswer(const Game& game, const HuntOutcome& outcome) {
  std::vector<std::string> parts;
  std::vector<Growth> slow;
  for (const SavedFinding& shown : outcome.findings)
    if (shown.fails())
      parts.push_back(std::string("a program that ") +
                      (shown.isCrash() ? "crashes " : "hangs or runs out of memory on ") +
                      outcome.build->name);
    else
      slow.push_back(shown.growth);
  const Tone tone = outcome.baseline || !parts.empty() ? Tone::Bad : toneOf(slow[0]);
  if (!slow.empty() && slow[0].aboveLinear()) {
    const auto alike = static_cast<std::size_t>(std::ranges::count(slow, slow[0]));
    parts.push_back(
        counted(slow.size(), "way", "ways") + " to make a table " +
        (outcome.baseline ? "slower" : "slow") + " on " + placeOf(game, outcome) + "; " +
        (slow.size() == 1 ? "it is " : grouped(alike) + (alike == 1 ? " is " : " are ")) +
        growthLabel(slow[0]));
  }
  return {"Found " + joined(parts, ", and ") + ".", tone};
}

/// Finding nothing is an answer only if the hunt has looked, and has followed every lead.
Answer huntAnswer(const HuntOutcome& outcome, bool found) {
  if (found)
    return outcome.baseline ? Answer::failed(outcome.findings[0].explanation) : Answer::passed();
  const auto& measured = outcome.measured;
  const std::string remedy = "; give it more with --time";
  if (measured && measured->programs == 0)
    return Answer::open("no program could be timed" + remedy);
  if (outcome.unconfirmed || outcome.leadsLeft || (measured && measured->unexamined > 0))
    return Answer::open("the hunt ended with slow programs still to be checked" + remedy);
  if (measured) return Answer::passed();
  if (outcome.baseline && !outcome.identification.rules())
    return Answer::open("no model explains the build; use --engine measure");
  // The breeder has looked at something only if it can show the costliest linear family.
  if (!outcome.findings.empty() || (outcome.baseline && outcome.bredAny) ||
      (outcome.cycles && outcome.cycles->rehashesExhausted > 0))
    return Answer::passed();
  return Answer::open(
      "the hunt ended before it had finished with one program or one question to Z3" + remedy);
}

Phrase emptyAnswer(const Game& game, const HuntOutcome& outcome) {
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
  if (measured.programs > 0) document.say(kindsText(measured.tried));
  addUnavailable(document, outcome.build->abilities);
  if (measured.unexamined > 0 && !outcome.findings.empty())
    document.say({"The hunt ended before " +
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

/// The causes of which Z3 gave a cycle, and that no finding has.
std::vector<std::string> cyclesWithoutKeys(const HuntOutcome& outcome) {
  std::vector<std::string> names;
  for (const Cause cause : outcome.cycles->met) {
    if (!outcome.baseline && std::ranges::none_of(outcome.findings, [&](const SavedFinding& shown) {
          return shown.cause == cause && shown.growth.isPower();
        }))
      names.push_back(causeName(cause));
  }
  return names;
}

std::string cyclesText(const HuntOutcome& outcome) {
  if (!outcome.cycles) return "";
  std::string text;
  if (const auto unrealized = cyclesWithoutKeys(outcome); !unrealized.empty())
    text = " The counts of keys allow a quadratic cycle (" + joined(unrealized, ", ") +
           ") for which no real keys were found.";
  const std::size_t rehashes = outcome.cycles->rehashesExhausted;
  if (rehashes == 0) return text;
  return text + " Z3 finds no " +
         (outcome.cycles->cycles > 0 || (!outcome.findings.empty() && isBad(outcome.findings[0]))
              ? "other kind of "
              : "") +
         "cycle with up to " + counted(rehashes, "rehash", "rehashes") + ".";
}

void addMethods(Document& document, const Game& game, const HuntOutcome& outcome) {
  if (outcome.build) document.say(identityText(outcome.identification));
  if (outcome.modelEvaluations) {
    const std::uint64_t bred = *outcome.modelEvaluations;
    document.say((bred > 0 ? "Tried " + counted(bred, "small program", "small programs")
                           : "Asked Z3 for cycles") +
                 " of " + operationsOf(game.space) +
                 " on a model of the table, which Lua rebuilds (rehashes) when it is full. " +
                 costSentence(game.cost) + cyclesText(outcome) +
                 (outcome.findings.empty() || isBad(outcome.findings[0])
                      ? ""
                      : " The costliest linear family follows."));
  }
  if (outcome.measured) addMeasuring(document, outcome);
}

} // namespace

Report huntReport(const Game& game, const HuntOutcome& outcome) {
  const auto& findings = outcome.findings;
  const bool found = !findings.empty() && isBad(findings[0]);
  const Answer answer = huntAnswer(outcome, found);
  Report report = reportOn(game, found                      ? foundAnswer(game, outcome)
                                 : answer.is(Outcome::Open) ? Phrase()
                                                            : emptyAnswer(game, outcome));
  report.verdict.answer({"the hunt"}, answer);
  Document& document = report.document;
  addMethods(document, game, outcome);
  addPlots(document, game, findings);
  for (std::size_t at = 0; at < findings.size(); ++at)
    addRanked(document, at, findings[at], game.cost);
  if (found && outcome.unconfirmed)
    document.say(
        {"The time ran out before every finding was run on a real interpreter.", Tone::Warning});
  if (outcome.baseline && found && findings[0].saved.file)
    document.say("To keep watch for these, give their files to `check` as cases.");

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
  json.add("cycles", outcome.cycles
                         ? Json::Object{{"found", outcome.cycles->cycles},
                                        {"rehashes_exhausted", outcome.cycles->rehashesExhausted},
                                        {"without_keys",
                                         jsonArray(cyclesWithoutKeys(outcome), std::identity())}}
                         : Json());
  if (!outcome.build) return report;
  json.add("interpreter", outcome.build->label);
  json.add("explained", outcome.identification.rules().has_value());
  json.add("baseline", outcome.baseline ? Json(outcome.baseline->label) : Json());
  json.add("unavailable", jsonArray(unavailableOn(outcome.build->abilities), std::identity()));
  json.add("measuring",
           measured ? Json::Object{{"programs", measured->programs},
                                   {"stopped", measured->stopped},
                                   {"unexamined", measured->unexamined},
                                   {"statements",
                                    jsonArray(measured->tried.statements(), std::identity())},
                                   {"keys", jsonArray(measured->tried.keys(), std::identity())},
                                   {"missing_statements",
                                    jsonArray(measured->missingStatements, std::identity())}}
                    : Json());
  return report;
}

} // namespace luaadv::commands
