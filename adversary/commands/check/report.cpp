#include "adversary/commands/check/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

namespace luaadv {
namespace {

Grid::Row caseRow(const CheckedCase& one) {
  const Measurement& measured = *one.now;
  if (measured.failure) return {measured.name, one.result(), "-", "-", "-", "-", "-", "-", "-"};
  // Every column is for one size: the largest that was both counted and timed.
  const auto both = commonTop(measured.times, measured.counts);
  const TimeRung& timed = both ? both->first : measured.times.back();
  const CountRung* counts = both ? &both->second : nullptr;
  const std::uint64_t bytes = both ? counts->peakBytes.most : timed.bytes;
  return {measured.name,
          one.result(),
          measured.growth().first.text(),
          grouped(static_cast<std::uint64_t>(timed.n)),
          measured.controlSeconds > 0 ? rounded(measured.slowdown(timed)) : "-",
          counts != nullptr ? grouped(counts->rehashes.most) : "-",
          rounded(1000 * timed.seconds),
          counts != nullptr ? grouped(counts->nodes.most) : "-",
          bytes > 0 ? grouped(bytes) : "-"};
}

void addCaseGrids(Document& document, const CheckOutcome& outcome,
                  const std::vector<CheckedCase>& cases) {
  using enum Column::Need;
  using Medium = Document::Medium;
  Grid grid{{"case",
             "result",
             "growth",
             {"n", Useful},
             {"x plain", Useful},
             {"rehashes", Useful},
             {"CPU ms", Detail},
             {"nodes", Detail},
             {outcome.abilities.layout ? "peak bytes" : "bytes", Detail}}};
  for (const CheckedCase& one : cases) grid.rows.push_back(caseRow(one));
  const Medium medium = outcome.baseline ? Medium::Terminal : Medium::Both;
  document.add(Heading{"Every case"});
  document.say("\"x plain\" is its time over that of as many plain inserts. " +
                   costSentence(Cost::Nodes),
               medium);
  document.add(grid, medium);
  if (!outcome.baseline) return;
  document.say(std::string("A change is given as baseline") + kBecomes +
                   "this build; a single figure is the same in both. Counts are for the largest n "
                   "at which both were counted, and a time for a smaller n says so. " +
                   costSentence(Cost::Nodes),
               Medium::Page);
  document.add(beforeAndAfterGrid(cases), Medium::Page);
}

Json caseJson(const CheckedCase& one) {
  const Comparison& change = *one.change;
  Json json = measurementJson(*one.now);
  json.add("regressed", one.standing() <= Standing::Regressed);
  json.add("regressions", jsonArray(change.regressions, std::mem_fn(&Difference::text)));
  json.add("improvements", jsonArray(change.improvements, std::mem_fn(&Difference::text)));
  json.add("skipped", one.standing() == Standing::NotCompared);
  json.add("not_compared", change.note.empty() ? Json() : Json(change.note));
  return json;
}

Phrase checkAnswer(const CheckOutcome& outcome, const std::vector<CheckedCase>& cases) {
  const auto countOf = [&](Standing standing) {
    return static_cast<std::size_t>(std::ranges::count(cases, standing, &CheckedCase::standing));
  };
  const std::size_t failed = countOf(Standing::Failed);
  const std::size_t regressed = countOf(Standing::Regressed);
  const std::size_t left = countOf(Standing::NotCompared);
  const std::string all = counted(cases.size(), "case", "cases");
  if (failed + regressed > 0)
    return {grouped(failed + regressed) + " of " + all +
                (regressed == 0 ? " failed."
                 : failed == 0  ? " regressed."
                                : " failed or regressed."),
            Tone::Bad};
  if (!outcome.identification.identity)
    return {"Not passed: the build failed while it was being identified.", Tone::Bad};
  if (!outcome.baseline) {
    const auto powers = static_cast<std::size_t>(
        std::ranges::count(cases, Growth::Shape::Power,
                           [](const CheckedCase& one) { return one.now->growth().first.shape; }));
    return "Every case ran" +
           (powers == 0 ? ""
                        : ", and " + grouped(powers) + " of " + all + " grew faster than n log n") +
           ". With --baseline, a regression would fail the check.";
  }
  if (outcome.comparedNothing())
    return {std::string("No verdict: ") + kNothingCompared + ".", Tone::Bad};
  if (left > 0)
    return {"No regression in " + grouped(cases.size() - left) + " of " + all + "; " +
                grouped(left) + " could not be compared.",
            Tone::Warning};
  return {"No regression in " + all + ".", Tone::Good};
}

void addBuild(Document& document, const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  document.say("Measured on " + outcome.survey.interpreter +
               (outcome.baseline ? ", against " + *outcome.baseline : "") + ". " +
               identityText(outcome.identification));
  if (identity && !identity->explained) {
    document.say("The shortest case found on which they differ:");
    document.add(Listing{identity->difference});
  }
  addUnavailable(document, outcome.abilities);
  if (const std::size_t failed = outcome.failures(); outcome.saving && failed > 0)
    document.say({failed == outcome.survey.cases.size()
                      ? "No baseline was saved, since every case failed."
                      : "The saved baseline leaves out " + counted(failed, "case", "cases") +
                            " that failed.",
                  Tone::Warning});
}

void addChanges(Document& document, const std::vector<CheckedCase>& cases) {
  Grid grid{{"case", "result", "why"}};
  for (const CheckedCase& one : cases)
    if (const std::vector<std::string> notes = one.notes(); !notes.empty())
      grid.rows.push_back({one.now->name, one.result(), joined(notes, " ")});
  if (grid.rows.empty()) return;
  document.say("", Document::Medium::Terminal);
  document.add(grid, Document::Medium::Terminal);
}

} // namespace

std::size_t CheckOutcome::failures() const {
  return static_cast<std::size_t>(std::ranges::count_if(
      survey.cases, [](const Measurement& one) { return one.failure.has_value(); }));
}

bool CheckOutcome::comparedNothing() const {
  return baseline &&
         std::ranges::none_of(comparisons, [](const Comparison& one) { return one.note.empty(); });
}

Standing CheckedCase::standing() const {
  if (now->failure) return Standing::Failed;
  if (!change->regressions.empty()) return Standing::Regressed;
  if (!change->note.empty()) return Standing::NotCompared;
  return change->improvements.empty() ? Standing::Ok : Standing::Improved;
}

Phrase CheckedCase::result() const {
  switch (standing()) {
  case Standing::Failed: return {"FAILED", Tone::Bad};
  case Standing::Regressed: return {"REGRESSED", Tone::Bad};
  case Standing::NotCompared: return {"skipped", Tone::Warning};
  case Standing::Improved: return {"improved", Tone::Good};
  case Standing::Ok: break;
  }
  return change->before ? "ok" : "ran";
}

std::vector<std::string> CheckedCase::notes() const {
  std::vector<std::string> notes;
  const auto note = [&](const std::string& lead, const std::string& text) {
    if (!text.empty()) notes.push_back(lead + text + ".");
  };
  note("It failed ", now->failure.value_or(""));
  note("Worse: ", differencesText(change->regressions));
  note("Better: ", differencesText(change->improvements));
  note("Not compared: ", change->note);
  note("Its ladder ends early: ", now->cutShort.value_or(""));
  if (now->matchesModel == false)
    notes.emplace_back("Its rehashes differ from those that the build's rules give.");
  return notes;
}

std::string differencesText(const std::vector<Difference>& differences) {
  std::vector<std::string> texts(differences.size());
  std::ranges::transform(differences, texts.begin(), &Difference::text);
  return joined(texts, "; ");
}

Report checkReport(const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  const auto rules = outcome.identification.rules();
  std::vector<CheckedCase> cases;
  cases.reserve(outcome.survey.cases.size());
  for (std::size_t at = 0; at < outcome.survey.cases.size(); ++at)
    cases.push_back({&outcome.survey.cases[at], &outcome.comparisons[at]});
  std::vector<CheckedCase> worstFirst = cases;
  std::ranges::stable_sort(worstFirst, {}, &CheckedCase::standing);

  Report report{{checkAnswer(outcome, cases)}};
  report.passed = worstFirst.front().standing() > Standing::Regressed && identity.has_value() &&
                  !outcome.comparedNothing();
  if (outcome.comparedNothing()) report.error = kNothingCompared;
  addBuild(report.document, outcome);
  addChanges(report.document, worstFirst);
  addCaseGrids(report.document, outcome, worstFirst);
  addCaseCards(report.document, worstFirst);
  report.json = Json::Object{
      {"interpreter", outcome.survey.interpreter},
      {"baseline", outcome.baseline},
      {"passed", report.passed},
      {"watched", outcome.abilities.layout.has_value()},
      {"unavailable", jsonArray(unavailableOn(outcome.abilities), std::identity())},
      {"model", identity ? Json(identity->model) : Json()},
      {"rules", rules ? rulesJson(*rules) : Json()},
      {"nearest", identity ? Json(describeRules(identity->rules)) : Json()},
      {"difference", identity && !identity->explained ? Json(identity->difference) : Json()},
      {"cases", jsonArray(cases, caseJson)}};
  return report;
}

} // namespace luaadv
