#include "adversary/commands/check/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/models.hpp"

namespace luaadv {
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
  const bool counted = outcome.counting && !outcome.counting->whyNotCounted;
  document.add(Heading{"Every case"});
  if (counted) {
    const bool compared = outcome.baseline && outcome.counting->compared();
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
  const Comparison& change = one.change;
  Json json = measurementJson(one.now);
  json.add("regressed", standingOf(one) <= Standing::Regressed);
  json.add("regressions", jsonArray(change.regressions, std::mem_fn(&Difference::text)));
  json.add("improvements", jsonArray(change.improvements, std::mem_fn(&Difference::text)));
  json.add("skipped", standingOf(one) == Standing::NotCompared);
  json.add("not_compared", change.note.empty() ? Json() : Json(change.note));
  const auto times = change.before ? commonTop(one.now.times, change.before->times) : std::nullopt;
  json.add("compared_time", times ? Json::Object{{"n", times->first.n},
                                                 {"seconds", times->first.seconds},
                                                 {"baseline_seconds", times->second.seconds}}
                                  : Json());
  addCountsJson(json, one);
  return json;
}

/// Why --count did less than was asked.
std::optional<std::string> countingGap(const CheckOutcome& outcome) {
  if (!outcome.counting || outcome.counting->compared()) return std::nullopt;
  const auto& [method, whyNotCounted, whyNotCompared] = *outcome.counting;
  return whyNotCounted ? "No instructions were counted, since " + *whyNotCounted + "."
                       : "No instructions were compared, since " + *whyNotCompared + ".";
}

Phrase checkAnswer(const CheckOutcome& outcome, const std::vector<CheckedCase>& cases) {
  const auto countOf = [&](Standing standing) {
    return static_cast<std::size_t>(std::ranges::count(cases, standing, standingOf));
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
  if (const auto why = outcome.whyNoVerdict()) return {"No verdict: " + *why + ".", Tone::Bad};
  if (!outcome.baseline) {
    const auto powers =
        static_cast<std::size_t>(std::ranges::count_if(cases, [](const CheckedCase& one) {
          return one.now.growth().isPower() || one.now.operationsGrowth().isPower();
        }));
    return {(left == 0 ? "Every case ran"
                       : "--time ran out after " + grouped(cases.size() - left) + " of " + all) +
                (powers == 0
                     ? ""
                     : ", and " + grouped(powers) + " of " + all + " grew faster than n log n") +
                ". With --baseline, a regression would fail the check.",
            left == 0 ? Tone::Plain : Tone::Warning};
  }
  const std::string but = countingGap(outcome) ? ", but instructions were not looked at." : ".";
  if (left > 0)
    return {"No regression in " + grouped(cases.size() - left) + " of " + all + "; " +
                grouped(left) + " could not be compared" + but,
            Tone::Warning};
  return {"No regression in " + all + but, countingGap(outcome) ? Tone::Warning : Tone::Good};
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
  if (const auto gap = countingGap(outcome)) document.say({*gap, Tone::Warning});
  const std::string lacking =
      counted(outcome.incomplete(), "case", "cases") + " that failed or did not finish";
  if (outcome.saving == Saving::NotAsked || outcome.incomplete() == 0) return;
  document.say(
      {outcome.saving == Saving::Done ? "The saved baseline leaves out " + lacking + "."
       : outcome.saving == Saving::NothingToSave
           ? "No baseline was saved, since no case ran to its end."
           : "The baseline was left as it is, since the new one would lack " + lacking + ".",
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

std::optional<std::string> CheckOutcome::whyNoVerdict() const {
  if (std::ranges::any_of(cases, [](const CheckedCase& one) { return one.change.note.empty(); }))
    return std::nullopt;
  return baseline ? "no case could be compared with the baseline"
                  : "--time ran out before any case was finished";
}

Standing standingOf(const CheckedCase& one) {
  if (one.now.failure) return Standing::Failed;
  if (!one.change.regressions.empty()) return Standing::Regressed;
  if (!one.change.note.empty()) return Standing::NotCompared;
  return one.change.improvements.empty() ? Standing::Ok : Standing::Improved;
}

Phrase resultOf(const CheckedCase& one) {
  switch (standingOf(one)) {
  case Standing::Failed: return {"FAILED", Tone::Bad};
  case Standing::Regressed: return {"REGRESSED", Tone::Bad};
  case Standing::NotCompared: return {"skipped", Tone::Warning};
  case Standing::Improved: return {"improved", Tone::Good};
  case Standing::Ok: break;
  }
  return one.change.before ? "ok" : "ran";
}

std::vector<std::string> notesOn(const CheckedCase& one) {
  const auto& [now, change] = one;
  std::vector<std::string> notes;
  const auto note = [&](const std::string& lead, const std::string& text) {
    if (!text.empty()) notes.push_back(lead + text + ".");
  };
  note("It failed ", now.failure.value_or(""));
  note("Worse: ", differencesText(change.regressions));
  note("Better: ", differencesText(change.improvements));
  note("No verdict: ", change.note);
  if (!now.times.empty()) note("Its ladder ends early: ", now.cutShort.value_or(""));
  if (now.isComplete() && now.times.size() > 1 && !now.estimate().isSure())
    note("Its growth is ", estimateText(now.estimate()));
  if (change.before && change.regressions.empty() && now.growth().isPower() &&
      change.before->growth().isLinear())
    notes.emplace_back("It turns " + growthLabel(now.growth()) +
                       " only past the sizes of the baseline. Save that again to cover them.");
  if (now.operationsGrowth().isPower())
    note("Its growth is for each operation, and their number is ",
         growthLabel(now.operationsGrowth()));
  if (now.matchesModel == false)
    notes.emplace_back("Its rehashes differ from those that the build's rules give.");
  return notes;
}

std::string differencesText(const std::vector<Difference>& differences) {
  return joined(mapped(differences, &Difference::text), "; ");
}

Report checkReport(const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  const auto rules = outcome.identification.rules();
  const std::vector<CheckedCase>& cases = outcome.cases;
  std::vector<CheckedCase> worstFirst = cases;
  std::ranges::stable_sort(worstFirst, {}, standingOf);

  Report report{{checkAnswer(outcome, cases)}};
  report.error = outcome.whyNoVerdict();
  const bool failed = standingOf(worstFirst.front()) <= Standing::Regressed;
  if (!report.error && !failed && outcome.saving > Saving::Done)
    report.error = "no baseline was saved, since the run was cut short";
  report.passed = !failed && identity.has_value() && !report.error;
  addBuild(report.document, outcome);
  addChanges(report.document, worstFirst);
  addCaseGrids(report.document, outcome, worstFirst);
  addCaseCards(report.document, worstFirst);
  report.json = Json::Object{
      {"interpreter", outcome.interpreter},
      {"baseline", outcome.baseline},
      {"passed", report.passed},
      {"watched", outcome.abilities.layout.has_value()},
      {"unavailable", jsonArray(unavailableOn(outcome.abilities), std::identity())},
      {"counted", outcome.counting && !outcome.counting->whyNotCounted},
      {"not_counted", countingGap(outcome)},
      {"model", identity ? Json(identity->model) : Json()},
      {"rules", rules ? rulesJson(*rules) : Json()},
      {"nearest", identity ? Json(describeRules(identity->rules)) : Json()},
      {"difference", identity && !identity->explained ? Json(identity->difference) : Json()},
      {"cases", jsonArray(cases, caseJson)}};
  return report;
}

} // namespace luaadv
