#include "adversary/commands/profile/report.hpp"

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/commands/profile/changes.hpp"
#include "adversary/commands/profile/headline.hpp"
#include "adversary/commands/profile/json.hpp"
#include "adversary/commands/profile/sections.hpp"
#include "adversary/commands/profile/sources.hpp"
#include "adversary/real/profile/placement.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

void addPauseLimit(Report& report, const ProgramDiagnosis& diagnosis, double limit) {
  const std::string budget = "--max-pause, " + duration(limit);
  if (const Answer answer = pauseAnswer(diagnosis, limit); answer.is(Outcome::Failed)) {
    report.document.answer = {answer.why + " " +
                                  (diagnosis.verdict() == ProfileVerdict::Slow
                                       ? report.document.answer.text
                                       : "The run took " + duration(diagnosis.seconds) + " on " +
                                             diagnosis.version + "."),
                              Tone::Bad};
    return;
  }
  // It is seen from the first tick that falls in it, and half a tick is added.
  const double blur =
      inSeconds(diagnosis.run.recording->tickInterval + diagnosis.run.recording->longestRest);
  report.document.say("No pause that was seen is over " + budget + ". Pauses are timed to within " +
                      duration(blur) + ", and a shorter one may be missed.");
}

Report reportWithoutViews(const std::string& program, const ProgramDiagnosis& diagnosis,
                          const ProfileTerms& terms) {
  Report report{.json = profileJson(diagnosis), .verdict = verdictOn(diagnosis, terms)};
  report.document.answer = profileHeadline(program, diagnosis);
  if (terms.baseline) addChanges(report, *terms.baseline, diagnosis);
  addSites(report.document, diagnosis);
  addPauses(report.document, diagnosis);
  addCaveats(report.document, diagnosis);
  if (terms.longestPause) addPauseLimit(report, diagnosis, *terms.longestPause);
  return report;
}

} // namespace

Report profileReport(const std::string& program, const ProgramDiagnosis& diagnosis,
                     const ProfileTerms& terms) {
  Report report = reportWithoutViews(program, diagnosis, terms);
  addPictures(report.document, diagnosis);
  addSourceViews(report.document, diagnosis);
  return report;
}

Report scalingReport(const std::string& program, const Scaling& scaling,
                     const ProfileTerms& terms) {
  const auto& [n, diagnosis] = scaling.runs.back();
  Report report = reportWithoutViews(program, diagnosis, terms);
  Grid grid{{"n", "CPU time"}};
  Series series{program};
  for (const ScaledRun& run : scaling.runs) {
    grid.rows.push_back({grouped(run.n), duration(run.diagnosis.seconds)});
    series.points.push_back({static_cast<double>(run.n), run.diagnosis.seconds});
  }
  Document& document = report.document;
  document.say("The report is on n = " + grouped(n) + ". The whole run's growth is " +
               estimateText(*diagnosis.estimate) +
               (scaling.shortfall.empty() ? "." : "; " + scaling.shortfall + "."));
  document.add(grid);
  document.add(
      Plot{"CPU time against n", {"n", Axis::Scale::Log}, {"seconds", Axis::Scale::Log}, {series}});
  addPictures(document, diagnosis);
  addSourceViews(document, diagnosis);
  report.json.add("n", n);
  report.json.add("growth", diagnosis.estimate->growth.text());
  report.json.add("growth_basis", basisJson(*diagnosis.estimate));
  report.json.add("ladder", jsonArray(scaling.runs, [](const ScaledRun& run) {
                    return Json::Object{{"n", run.n},
                                        {"seconds", run.diagnosis.seconds},
                                        {"pace", run.diagnosis.run.conditions.pace}};
                  }));
  return report;
}

} // namespace luaadv::commands
