#include "adversary/commands/check/report.hpp"

#include "adversary/real/check/baseline.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

namespace luaadv {

namespace {

std::string joined(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "" : "; ") + part;
  return text;
}

std::string statusOf(const Measurement& measured, const Comparison& change) {
  if (measured.failure) return "FAILED";
  if (!change.regressions.empty()) return "REGRESSED";
  return change.improvements.empty() ? "ok" : "improved";
}

Grid::Row caseRow(const Measurement& measured, const Comparison& change) {
  Grid::Row row = {measured.name, "-", "-", "-", "-", "-", "-", "-", statusOf(measured, change)};
  if (measured.failure) return row;
  row[1] = measured.growth().first.text();
  // Every column is for one size: the largest that was both counted and timed.
  const auto timed = measured.times.begin() + static_cast<std::ptrdiff_t>(measured.sharedRung());
  row[2] = grouped(static_cast<std::uint64_t>(timed->n));
  row[5] = grouped(timed->bytes);
  if (!measured.counts.empty()) {
    const CountRung& rung = measured.counts[measured.sharedRung()];
    row[3] = grouped(rung.rehashes.most);
    row[4] = grouped(rung.nodes.most);
    row[5] = grouped(rung.peakBytes.most);
  }
  row[6] = rounded(1000 * timed->seconds);
  row[7] = rounded(measured.slowdown(*timed));
  return row;
}

void addChanges(Document& document, const Measurement& measured, const Comparison& change) {
  const auto note = [&](const std::string& what, const std::string& text) {
    if (!text.empty()) document.say(measured.name + what + text);
  };
  note(" FAILED ", measured.failure.value_or(""));
  note(" REGRESSED: ", joined(change.regressions));
  note(" improved: ", joined(change.improvements));
  note(" was not compared: ", change.note);
  if (measured.matchesModel == false)
    note(": ", "its rehashes differ from those that the rules above give");
}

Json caseJson(const Measurement& measured, const Comparison& change) {
  Json json = measurementJson(measured);
  json.add("regressed", measured.failure.has_value() || !change.regressions.empty());
  json.add("regressions", jsonArray(change.regressions, std::identity{}));
  json.add("improvements", jsonArray(change.improvements, std::identity{}));
  json.add("not_compared", change.note.empty() ? Json() : Json(change.note));
  return json;
}

Plot timePlot(const Survey& survey) {
  Plot plot{"CPU time per operation, of the cases above linear",
            {"n", Axis::Scale::Log},
            {"nanoseconds per operation", Axis::Scale::Log}};
  for (const Measurement& measured : survey.cases) {
    if (!measured.growth().first.aboveLinear()) continue;
    Series& series = plot.series.emplace_back(Series{measured.name});
    for (const TimeRung& rung : measured.times)
      series.points.push_back(
          {static_cast<double>(rung.n), 1e9 * rung.seconds / static_cast<double>(rung.ops)});
  }
  return plot;
}

} // namespace

std::string identityText(const Identification& identification) {
  const auto& identity = identification.identity;
  if (!identity) return "The build could not be identified: " + identification.failure;
  if (identity->explained)
    return "The build behaves exactly as model " + describeRules(identity->rules) + ".";
  return "No model and no values of the rules explain the build. The nearest is " +
         describeRules(identity->rules) + ".";
}

Report checkReport(const CheckOutcome& outcome) {
  const auto& identity = outcome.identification.identity;
  const auto rules = outcome.identification.rules();
  Report report{{"Measured on " + outcome.survey.interpreter +
                 (outcome.baseline ? ", against " + *outcome.baseline : "")}};
  Document& document = report.document;
  document.say(identityText(outcome.identification));
  if (identity && !identity->explained) {
    document.say("The shortest case found on which they differ:");
    document.add(Listing{identity->difference});
  }
  if (outcome.unwatched)
    document.say("Rehashes cannot be counted, since the module that watches allocations does not "
                 "work here (" +
                 *outcome.unwatched + "). Going on with CPU time and collectgarbage(\"count\").");

  Grid grid{{"case", "growth", "n", "rehashes", "nodes", outcome.unwatched ? "bytes" : "peak bytes",
             "CPU ms", "x plain", "result"}};
  Document changes;
  Json::Array cases;
  std::size_t failing = 0;
  for (std::size_t at = 0; at < outcome.survey.cases.size(); ++at) {
    const Measurement& measured = outcome.survey.cases[at];
    grid.rows.push_back(caseRow(measured, outcome.comparisons[at]));
    addChanges(changes, measured, outcome.comparisons[at]);
    cases.push_back(caseJson(measured, outcome.comparisons[at]));
    if (cases.back()["regressed"].truth()) ++failing;
  }
  document.add(grid);
  document.blocks.insert(document.blocks.end(), changes.blocks.begin(), changes.blocks.end());
  if (const Plot plot = timePlot(outcome.survey); !plot.series.empty()) document.add(plot);
  report.passed = failing == 0 && identity.has_value();
  if (failing > 0)
    document.say(std::to_string(failing) + " of " + counted(cases.size(), "case", "cases") +
                 " failed or regressed.");
  else if (report.passed)
    document.say(outcome.baseline
                     ? "No regression."
                     : "Every case ran. With --baseline, a regression would fail the check.");

  report.json = Json::Object{
      {"interpreter", outcome.survey.interpreter},
      {"baseline", outcome.baseline},
      {"passed", report.passed},
      {"watched", !outcome.unwatched},
      {"model", identity ? Json(identity->model) : Json()},
      {"rules", rules ? rulesJson(*rules) : Json()},
      {"nearest", identity ? Json(describeRules(identity->rules)) : Json()},
      {"difference", identity && !identity->explained ? Json(identity->difference) : Json()},
      {"cases", std::move(cases)}};
  return report;
}

std::string junitText(const CheckOutcome& outcome) {
  std::string body;
  std::size_t failures = 0;
  std::size_t errors = 0;
  const auto addCase = [&](const std::string& name, const std::string& tag,
                           const std::string& message) {
    body += R"(    <testcase classname="lua-adversary" name=")" + escapedMarkup(name) + "\">" +
            (tag.empty() ? "" : "<" + tag + " message=\"" + escapedMarkup(message) + "\"/>") +
            "</testcase>\n";
    failures += tag == "failure" ? 1U : 0U;
    errors += tag == "error" ? 1U : 0U;
  };
  for (std::size_t at = 0; at < outcome.survey.cases.size(); ++at) {
    const Measurement& measured = outcome.survey.cases[at];
    const auto& regressions = outcome.comparisons[at].regressions;
    if (measured.failure)
      addCase(measured.name, "error", *measured.failure);
    else
      addCase(measured.name, regressions.empty() ? "" : "failure", joined(regressions));
  }
  const bool unidentified = !outcome.identification.identity;
  if (unidentified) addCase("identification", "error", outcome.identification.failure);
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite name=\"" +
         escapedMarkup(outcome.survey.interpreter) + "\" tests=\"" +
         std::to_string(outcome.survey.cases.size() + (unidentified ? 1 : 0)) + "\" failures=\"" +
         std::to_string(failures) + "\" errors=\"" + std::to_string(errors) + "\">\n" + body +
         "  </testsuite>\n</testsuites>\n<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv
