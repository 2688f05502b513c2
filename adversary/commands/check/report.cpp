#include "adversary/commands/check/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/models.hpp"

namespace luaadv::commands {
namespace {

Grid::Row caseRow(const CheckedCase& one) {
  const Measurement& measured = one.now;
  if (measured.failure || measured.times.empty())
    return {measured.name, resultOf(one), "-", "-", "-", "-", "-", "-", "-"};
  // Every column is for one size: the largest that was both counted and timed.
  const auto both = commonTop(measured.times, measured.counts);
  const TimeRung& timed = both ? both->first : measured.times.back();
  const CountRung* counts = both ? &both->second : nullptr;
  const std::uint64_t bytes = both ? counts->peakBytes.most : timed.bytes;
  return {measured.name,
          resultOf(one),
          measured.growth().text() + (measured.operationsGrowth().isPower() ? " per op" : ""),
          grouped(timed.n),
          timeCell(one, timed.n),
          measured.controlSeconds > 0 ? rounded(measured.slowdown(timed)) : "-",
          counts != nullptr ? grouped(counts->rehashes.most) : "-",
          counts != nullptr ? grouped(counts->nodes.most) : "-",
          bytes > 0 ? grouped(bytes) : "-"};
}

bool isCounted(const CheckOutcome& outcome) {
  return outcome.counting && !outcome.counting->method.conditions.empty();
}

void addCaseGrids(Document& document, const CheckOutcome& outcome,
                  const std::vector<CheckedCase>& cases) {
  using enum Column::Need;
  using Medium = Document::Medium;
  Grid grid{{"case",
             "result",
             "growth",
             {"n", Useful},
             {"CPU ms", outcome.baseline ? Useful : Detail},
             {"x plain", Useful},
             {"rehashes", Useful},
             {"nodes", Detail},
             {outcome.abilities.layout ? "peak bytes" : "bytes", Detail}}};
  for (const CheckedCase& one : cases) grid.rows.push_back(caseRow(one));
  const bool counted = isCounted(outcome);
  document.add(Heading{"Every case"});
  if (counted) {
    const bool compared = outcome.baseline && !outcome.counting->whyNotCompared;
    document.say(std::string("Instructions are counted with any JIT compiler off.") +
                 (compared ? " A ratio is this build over the baseline, with the noise that string "
                             "hashes and the collector leave."
                           : ""));
    document.add(instructionsGrid(cases, compared));
    if (!outcome.baseline) document.add(grid, Medium::Page);
  }
  const Medium medium = outcome.baseline ? Medium::Terminal : Medium::Both;
  if (!counted) {
    document.say("A growth holds as far as its ladder went, which --json gives. \"x plain\" is its "
                 "time over that of as many plain inserts. " +
                     costSentence(Cost::Nodes),
                 medium);
    document.add(grid, medium);
  }
  if (!outcome.baseline) return;
  document.say(std::string("A change is given as baseline") + kBecomes +
                   "this build; a single figure is the same in both. Counts are for the largest n "
                   "at which both were counted, and a time for another n says so. " +
                   costSentence(Cost::Nodes),
               Medium::Page);
  document.add(beforeAndAfterGrid(cases), Medium::Page);
}

Json caseJson(const CheckedCase& one) {
  const Comparison whole = wholeOf(one);
  const Standing standing = standingOf(one);
  const bool skipped = standing == Standing::Open || standing == Standing::Skipped;
  Json json = measurementJson(one.now);
  json.add("regressed", standing <= Standing::Regressed);
  json.add("regressions", jsonArray(whole.textsOf(Effect::Worse), std::identity()));
  json.add("improvements", jsonArray(whole.textsOf(Effect::Better), std::identity()));
  json.add("skipped", skipped);
  json.add("not_compared", skipped ? Json(whole.answer.why) : Json());
  const auto times = one.before ? commonTop(one.now.times, one.before->times) : std::nullopt;
  json.add("compared_time", times ? Json::Object{{"n", times->first.n},
                                                 {"seconds", times->first.seconds},
                                                 {"baseline_seconds", times->second.seconds}}
                                  : Json());
  addCountsJson(json, one);
  return json;
}

Phrase checkAnswer(const CheckOutcome& outcome, const std::vector<CheckedCase>& cases) {
  const auto countOf = [&](Standing standing) {
    return static_cast<std::size_t>(std::ranges::count(cases, standing, standingOf));
  };
  const std::size_t failed = countOf(Standing::Failed);
  const std::size_t regressed = countOf(Standing::Regressed);
  const std::size_t skipped = countOf(Standing::Skipped);
  const std::string all = counted(cases.size(), "case", "cases");
  if (failed + regressed > 0)
    return {grouped(failed + regressed) + " of " + all +
                (regressed == 0 ? " failed."
                 : failed == 0  ? " regressed."
                                : " failed or regressed."),
            Tone::Bad};
  if (!outcome.identification.identity)
    return {"Not passed: the build failed while it was being identified.", Tone::Bad};
  if (outcome.verdict.outcome() != Outcome::Passed) return {};
  if (!outcome.baseline) {
    const auto powers =
        static_cast<std::size_t>(std::ranges::count_if(cases, [](const CheckedCase& one) {
          return one.now.growth().isPower() || one.now.operationsGrowth().isPower();
        }));
    return "Every case ran" +
           (powers == 0 ? ""
                        : ", and " + grouped(powers) + " of " + all + " grew faster than n log n") +
           ". With --baseline, a regression would fail the check.";
  }
  if (skipped == 0) return {"No regression in " + all + ".", Tone::Good};
  return "No regression in " + grouped(cases.size() - skipped) + " of " + all +
         "; the baseline has nothing to hold the other " + grouped(skipped) + " to.";
}

void addBuild(Document& document, const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  document.say("Measured on " + outcome.interpreter +
               (outcome.baseline ? ", against " + *outcome.baseline : "") + ". " +
               identityText(outcome.identification));
  if (identity && !identity->explained) {
    document.say("The shortest case found on which they differ:");
    document.add(Listing{identity->difference});
  }
  addUnavailable(document, outcome.abilities);
  if (outcome.isSaved && outcome.incomplete() > 0)
    document.say({"The saved baseline leaves out " +
                      counted(outcome.incomplete(), "case", "cases") + " that failed.",
                  Tone::Warning});
}

void addChanges(Document& document, const std::vector<CheckedCase>& cases) {
  Grid grid{{"case", "result", "why"}};
  for (const CheckedCase& one : cases)
    if (const std::vector<std::string> notes = notesOn(one);
        !notes.empty() && !one.now.unfinished())
      grid.rows.push_back({one.now.name, resultOf(one), joined(notes, " ")});
  if (grid.rows.empty()) return;
  document.say("", Document::Medium::Terminal);
  document.add(grid, Document::Medium::Terminal);
}

} // namespace

std::size_t CheckOutcome::incomplete() const {
  return static_cast<std::size_t>(
      std::ranges::count_if(cases, [](const CheckedCase& one) { return !one.now.isComplete(); }));
}

Comparison wholeOf(const CheckedCase& one) {
  Comparison whole = one.run;
  for (const Comparison* part : {&one.instructions, &one.bytes}) {
    whole.changes.insert(whole.changes.end(), part->changes.begin(), part->changes.end());
    if (!part->answer.why.empty() && part->answer.outcome < whole.answer.outcome)
      whole.answer = part->answer;
  }
  return whole;
}

Standing standingOf(const CheckedCase& one) {
  const Comparison whole = wholeOf(one);
  switch (whole.answer.outcome) {
  case Outcome::Failed: return one.now.failure ? Standing::Failed : Standing::Regressed;
  case Outcome::Open: return Standing::Open;
  case Outcome::Moot: return Standing::Skipped;
  case Outcome::Passed: break;
  }
  return whole.textsOf(Effect::Better).empty() ? Standing::Ok : Standing::Improved;
}

Phrase resultOf(const CheckedCase& one) {
  switch (standingOf(one)) {
  case Standing::Failed: return {"FAILED", Tone::Bad};
  case Standing::Regressed: return {"REGRESSED", Tone::Bad};
  case Standing::Open: return {"OPEN", Tone::Warning};
  case Standing::Skipped: return {"skipped", Tone::Warning};
  case Standing::Improved: return {"improved", Tone::Good};
  case Standing::Ok: break;
  }
  return one.before ? "ok" : "ran";
}

std::vector<std::string> notesOn(const CheckedCase& one) {
  const Measurement& now = one.now;
  const Comparison whole = wholeOf(one);
  std::vector<std::string> notes;
  const auto note = [&](const std::string& lead, const std::string& text) {
    if (!text.empty()) notes.push_back(lead + text + ".");
  };
  note("It failed ", now.failure.value_or(""));
  note("Worse: ", joined(whole.textsOf(Effect::Worse), "; "));
  note("Better: ", joined(whole.textsOf(Effect::Better), "; "));
  if (whole.answer.is(Outcome::Moot)) note("Not compared: ", whole.answer.why);
  if (!now.times.empty()) note("Its ladder ends early: ", now.cutShort.value_or(""));
  if (now.isComplete() && now.times.size() > 1 && !now.estimate().isSure())
    note("Its growth is ", estimateText(now.estimate()));
  if (now.operationsGrowth().isPower())
    note("Its growth is for each operation, and their number is ",
         growthLabel(now.operationsGrowth()));
  if (now.matchesModel == false)
    notes.emplace_back("Its rehashes differ from those that the build's rules give.");
  return notes;
}

Report checkReport(const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  const auto rules = outcome.identification.rules();
  const std::vector<CheckedCase>& cases = outcome.cases;
  std::vector<CheckedCase> worstFirst = cases;
  std::ranges::stable_sort(worstFirst, {}, standingOf);

  Report report{.document = {checkAnswer(outcome, cases)}, .verdict = outcome.verdict};
  addBuild(report.document, outcome);
  addChanges(report.document, worstFirst);
  addCaseGrids(report.document, outcome, worstFirst);
  addCaseCards(report.document, worstFirst);
  report.json = Json::Object{
      {"interpreter", outcome.interpreter},
      {"baseline", outcome.baseline},
      {"watched", outcome.abilities.layout.has_value()},
      {"unavailable", jsonArray(unavailableOn(outcome.abilities), std::identity())},
      {"counted", isCounted(outcome)},
      {"not_counted", outcome.counting.value_or(CountingOutcome()).whyNotCompared},
      {"model", identity ? Json(identity->model) : Json()},
      {"rules", rules ? rulesJson(*rules) : Json()},
      {"nearest", identity ? Json(describeRules(identity->rules)) : Json()},
      {"difference", identity && !identity->explained ? Json(identity->difference) : Json()},
      {"cases", jsonArray(cases, caseJson)}};
  return report;
}

} // namespace luaadv::commands
