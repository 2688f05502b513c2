#include "adversary/commands/verify/report.hpp"

#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

namespace luaadv::commands {
namespace {

void addFault(Document& document, const VerifyOutcome::Fault& fault, const std::string& title) {
  constexpr std::size_t kLinesShown = 30;
  document.say(title + ": " + fault.what);
  addCase(document, fault.file, kLinesShown);
  if (!fault.rate) return;
  if (fault.isSure) return document.say("It failed in " + runsText(*fault.rate) + ".");
  document.say({"It failed once, and then in " + runsText(*fault.rate) +
                    ". Another --seed or more --time may give a surer file.",
                Tone::Warning});
}

void addFaults(Document& document, const VerifyOutcome& outcome) {
  const std::size_t count = outcome.faults.size();
  document.answer = {count == 1 ? "NOT PASSED: a generated sequence shows a fault in " +
                                      outcome.subject + "."
                                : "NOT PASSED: generated sequences show " + grouped(count) +
                                      " faults in " + outcome.subject + ".",
                     Tone::Bad};
  for (std::size_t at = 0; at < count; ++at)
    addFault(document, outcome.faults[at],
             count == 1 ? "Fault" : "Fault " + std::to_string(at + 1));
  if (count > 1) document.say("Each needs something else, but several may have one cause.");
}

void addWayPast(Document& document, const VerifyOutcome& outcome) {
  std::vector<std::string> words;
  for (const VerifyOutcome::Entry& entry : outcome.properties)
    if (!entry.feature.empty()) words.emplace_back(entry.feature);
  if (!words.empty())
    document.say("To look past this fault, add --keep-going, or add --without and one of: " +
                 joined(words, ", ") + ".");
}

void addWhatFollowed(Document& document, const VerifyOutcome& outcome) {
  if (!outcome.whyStopped.empty())
    return document.say({"There may be more faults: " + outcome.whyStopped + ".", Tone::Warning});
  const auto needs =
      mapped(outcome.faults, [](const VerifyOutcome::Fault& fault) { return fault.needs; });
  document.say("No other fault showed in the trials that kept clear of: " + joined(needs, "; ") +
               ".");
}

void addGaps(Document& document, const VerifyOutcome& outcome) {
  const Unreached& unreached = outcome.unreached;
  if (const auto& aims = outcome.aims)
    document.say("Reached: " + grouped(aims->pairs - unreached.pairs.size()) + " of " +
                 grouped(aims->pairs) + " pairs of a way in and a state of the table, and " +
                 grouped(aims->extents - unreached.extents.size()) + " of " +
                 grouped(aims->extents) + " sizes.");
  if (const auto names = unreached.brief(); !names.empty())
    document.say({(outcome.faults.empty() ? "Not reached in so few trials: " : "Not reached: ") +
                      joined(names, "; ") + ".",
                  Tone::Warning});
  std::map<std::string, std::vector<std::string>> byReason;
  for (const auto& [subject, reason] : outcome.untried) byReason[reason].push_back(subject);
  for (const auto& [reason, names] : byReason)
    document.say("Left out, since " + reason + ": " + joined(names, "; ") + ".");
}

Json rateJson(const std::optional<FailureRate>& rate) {
  return rate ? Json(Json::Object{{"runs", rate->runs}, {"failures", rate->failures}}) : Json();
}

Json verifyJson(const VerifyOutcome& outcome, Json::Array properties) {
  const VerifyOutcome::Fault* first = outcome.faults.empty() ? nullptr : outcome.faults.data();
  Json::Object situations;
  for (const auto& [name, count] : outcome.situations) situations.emplace_back(name, count);
  const auto share = [](std::size_t all, const std::vector<std::string>& missed) {
    return Json(Json::Object{{"reached", all - missed.size()}, {"total", all}});
  };
  return Json::Object{
      {"counterexample", first != nullptr ? Json(first->file.file) : Json()},
      {"fault", first != nullptr ? Json(first->what) : Json()},
      {"failure_rate", first != nullptr ? rateJson(first->rate) : Json()},
      {"faults", jsonArray(outcome.faults,
                           [](const VerifyOutcome::Fault& fault) {
                             return Json::Object{{"fault", fault.what},
                                                 {"counterexample", fault.file.file},
                                                 {"failure_rate", rateJson(fault.rate)},
                                                 {"needs", fault.needs}};
                           })},
      {"stopped_early", outcome.whyStopped.empty() ? Json() : Json(outcome.whyStopped)},
      {"properties", std::move(properties)},
      {"situations", std::move(situations)},
      {"pairs", outcome.aims ? share(outcome.aims->pairs, outcome.unreached.pairs) : Json()},
      {"sizes", outcome.aims ? share(outcome.aims->extents, outcome.unreached.extents) : Json()},
      {"unreached", jsonArray(outcome.unreached.all(), std::identity())},
      {"unavailable", jsonArray(outcome.untried, [](const LeftOut& one) {
         return one.subject + ", since " + one.reason;
       })}};
}

} // namespace

std::string runsText(const FailureRate& rate) {
  return grouped(rate.failures) + " of " + counted(rate.runs, "run", "runs");
}

Report verifyReport(const VerifyOutcome& outcome) {
  Report report;
  Grid grid{{"property", "result", {"trials passed", Column::Need::Useful}}};
  Json::Array list;
  for (const auto& [name, trials, failed, feature] : outcome.properties) {
    const bool passed = !failed && trials > 0;
    report.verdict.answer({name}, passed   ? Answer::passed()
                                  : failed ? Answer::failed(outcome.faults.at(0).what)
                                           : Answer::open(kOutOfTime));
    grid.rows.push_back({name,
                         passed   ? Phrase("ok")
                         : failed ? Phrase("FAILED", Tone::Bad)
                                  : Phrase("not tried", Tone::Warning),
                         grouped(trials)});
    list.emplace_back(
        Json::Object{{"name", name},
                     {"trials", trials},
                     {"passed", passed},
                     {"feature", feature.empty() ? Json() : Json(std::string(feature))}});
  }
  Document& document = report.document;
  if (outcome.lacksTrials) report.verdict.answer({"--trials"}, Answer::open(kOutOfTime));
  if (!outcome.faults.empty())
    addFaults(document, outcome);
  else if (report.verdict.outcome() == Outcome::Passed)
    document.answer = {
        "Passed: " + counted(outcome.sequences, "generated sequence", "generated sequences") +
            " showed no fault in " + outcome.subject + ".",
        Tone::Good};
  document.add(grid);
  if (!outcome.faults.empty())
    (outcome.keptGoing ? addWhatFollowed : addWayPast)(document, outcome);
  if (outcome.faults.empty() || (outcome.keptGoing && outcome.whyStopped.empty()))
    addGaps(document, outcome);
  report.json = verifyJson(outcome, std::move(list));
  return report;
}

} // namespace luaadv::commands
