#include "adversary/commands/profile/report.hpp"

#include "adversary/commands/profile/json.hpp"
#include "adversary/commands/profile/sources.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"

#include <set>

namespace luaadv {
namespace {

/// So many sites are explained. The others are listed, as are those that would repeat the advice.
constexpr std::size_t kSitesExplained = 5;
/// A smaller part of the run is not worth a sentence.
constexpr double kLeastMentionedShare = 0.05;
/// A shorter pause is lost among the system's own.
constexpr double kLeastMentionedPause = 0.0001;

std::string placeText(const Site& site) { return site.source + ":" + std::to_string(site.line); }

Phrase answerOf(const std::string& program, const ProgramDiagnosis& diagnosis) {
  const std::string run = program + " on " + diagnosis.version;
  const std::string time = duration(diagnosis.seconds);
  const Site* worst = diagnosis.sites.empty() ? nullptr : diagnosis.sites.data();
  const bool whole = !diagnosis.run.end || diagnosis.run.end->succeeded();
  switch (diagnosis.verdict()) {
  case ProfileVerdict::Slow:
    if (worst == nullptr || worst->severity != Severity::Slow)
      return {"Slow: the time of " + run + " grows as " + diagnosis.estimate->growth.text() +
                  ", and no one line is to blame.",
              Tone::Bad};
    return {"Slow: " + placeText(*worst) + " takes " + percentText(worst->share) + " of " + time +
                " on " + diagnosis.version + " (" + nameOf(worst->cause) + ")." +
                (diagnosis.estimate && diagnosis.estimate->growth.isLinear()
                     ? " That is a constant factor: it gets no worse as n grows."
                     : ""),
            Tone::Bad};
  case ProfileVerdict::TooShort:
    if (whole)
      return "Nothing stalled: " + run + " took " + time + ", too little to watch its lines.";
    return {"No verdict: " + run + " ended after " + time + ".", Tone::Warning};
  case ProfileVerdict::Unwatched:
    return {"No verdict: too much of " + run + " could not be watched.", Tone::Warning};
  case ProfileVerdict::Unexplained:
  case ProfileVerdict::Clear: break;
  }
  const std::string clear =
      "No table was slow in " + std::string(whole ? "" : "the first ") + time + " of " + run;
  if (diagnosis.verdict() == ProfileVerdict::Clear)
    return {clear + ".", whole ? Tone::Good : Tone::Plain};
  if (diagnosis.estimate)
    return {"No verdict: the growth of " + run + " is " + estimateText(*diagnosis.estimate) + ".",
            Tone::Warning};
  return clear + "; its other time was not judged.";
}

std::string versionsSentence(const std::vector<std::string>& free) {
  if (free.empty()) return " By the model, no other version of Lua or LuaJIT is free of it.";
  return " By the model, these are free of it: " +
         listOf(free, [](const std::string& name) { return rulesLabel(modelRules(name)); }) + ".";
}

void addSiteDetails(Document& document, const Site& site, const Sources& sources) {
  std::string title = placeText(site) + ": " + nameOf(site.cause);
  if (site.seconds > 0) title += ", " + percentText(site.share) + " of the run";
  if (site.growth && site.seconds > 0)
    title += site.growth->isLinear() && site.severity == Severity::Slow
                 ? ", by the same factor at each n"
                 : ", growth " + site.growth->text();
  if (site.severity == Severity::Advice) title += " (advice)";
  document.add(Heading{{title, toneOf(site.severity)}});
  if (const auto line = sources.lineOf(site)) document.add(Listing{*line});
  const bool pauses = site.longestPause >= kLeastMentionedPause && site.cause != Cause::SmallTables;
  document.say(site.evidence +
               (pauses ? " The longest pause was " + duration(site.longestPause) + "." : ""));
  if (!site.advice.empty())
    document.say(site.advice + (site.freeOn ? versionsSentence(*site.freeOn) : ""));
}

void addSites(Document& document, const ProgramDiagnosis& diagnosis, const Sources& sources) {
  Grid others{{"line", "cause", "share", {"what was seen", Column::Need::Useful}}};
  std::set<std::pair<Cause, std::string>> advised;
  for (const Site& site : diagnosis.sites) {
    const bool needsAdvice =
        site.severity != Severity::Unexplained && advised.size() < kSitesExplained;
    if (needsAdvice && advised.emplace(site.cause, site.advice).second)
      addSiteDetails(document, site, sources);
    else
      others.rows.push_back({placeText(site),
                             {nameOf(site.cause), toneOf(site.severity)},
                             percentText(site.share),
                             site.evidence});
  }
  if (!advised.empty()) document.add(Heading{"The rest of the run"});
  if (!others.rows.empty()) document.add(others);
}

std::string watchedSentence(const ProgramDiagnosis& diagnosis) {
  const probe::Recording& recording = *diagnosis.run.recording;
  if (!recording.seesRehashes)
    return "This build's tables are laid out in a way that is not understood, so only shifts and "
           "the time of each line were watched.";
  return "Watched: rehashes (" + percentText(diagnosis.rehashSeconds / diagnosis.seconds) +
         " of the time" +
         (diagnosis.longestRehash >= kLeastMentionedPause
              ? ", the longest " + duration(diagnosis.longestRehash)
              : "") +
         "), " + (recording.seesChains ? "chains, " : "") +
         "shifts, `next`, the collector and emptied tables." +
         (recording.seesChains ? "" : " This build's chains could not be read.");
}

void addCaveats(Document& document, const ProgramDiagnosis& diagnosis) {
  const auto shareOf = [&](double seconds) { return seconds / diagnosis.seconds; };
  const ProfileVerdict verdict = diagnosis.verdict();
  const bool judged = verdict != ProfileVerdict::TooShort;
  if (const auto& end = diagnosis.run.end; end && !end->succeeded())
    document.say({"The program " + end->text() + ". This is what ran until then.", Tone::Warning});
  if (judged) document.say(watchedSentence(diagnosis));
  if (judged && shareOf(diagnosis.hookedSeconds) >= kLeastMentionedShare)
    document.say("For " + percentText(shareOf(diagnosis.hookedSeconds)) +
                 " of the time the program had a debug hook of its own, and was not watched.");
  if (judged && shareOf(diagnosis.outsideSeconds) >= kLeastMentionedShare)
    document.say(percentText(shareOf(diagnosis.outsideSeconds)) +
                 " of the time has no line: it is " +
                 "in the host, in code without debug information, in a coroutine that C code " +
                 "resumed, or in an operation that never ended.");
  if (diagnosis.run.recording->compiler == probe::Compiler::Paused)
    document.say("LuaJIT's compiler had to be off for " + percentText(*diagnosis.compilerOffShare) +
                 " of the run: for brief looks, and for as long as tables looked slow.");
  if (diagnosis.estimate || !diagnosis.run.end || !diagnosis.run.end->succeeded()) return;
  if (verdict == ProfileVerdict::Unexplained || verdict == ProfileVerdict::TooShort)
    document.say("One run cannot tell whether a program does more than it needs to. With --growth, "
                 "it is run at other sizes.");
}

Report reportWithoutSources(const std::string& program, const ProgramDiagnosis& diagnosis,
                            const Sources& sources) {
  Report report{.json = profileJson(diagnosis)};
  report.document.answer = answerOf(program, diagnosis);
  addSites(report.document, diagnosis, sources);
  addCaveats(report.document, diagnosis);
  const std::optional<ProgramEnd>& end = diagnosis.run.end;
  report.passed = !end || !end->failed();
  if (end && diagnosis.verdict() == ProfileVerdict::Unwatched)
    report.error = "no verdict, since too much of the run could not be watched";
  return report;
}

} // namespace

Report profileReport(const std::string& program, const ProgramDiagnosis& diagnosis) {
  const Sources sources(diagnosis);
  Report report = reportWithoutSources(program, diagnosis, sources);
  sources.addViews(report.document);
  return report;
}

Report scalingReport(const std::string& program, const Scaling& scaling) {
  const auto& [n, diagnosis] = scaling.runs.back();
  const Sources sources(diagnosis);
  Report report = reportWithoutSources(program, diagnosis, sources);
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
  sources.addViews(document);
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

} // namespace luaadv
