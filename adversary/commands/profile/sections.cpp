#include "adversary/commands/profile/sections.hpp"

#include "adversary/commands/profile/sources.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/placement.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <set>

namespace luaadv::commands {
namespace {

/// So many sites are explained. The others are listed, as are those that would repeat the advice.
constexpr std::size_t kSitesExplained = 5;
/// What fits a screen. The page and the JSON have more.
constexpr std::size_t kOtherSitesInTerminal = 10;
constexpr std::size_t kCallersShown = 3;
/// A smaller part of the run is not worth a sentence, or a row.
constexpr double kLeastMentionedShare = 0.05;
constexpr double kLeastShareOfCaller = 0.01;

std::string versionsSentence(const std::vector<std::string>& free) {
  if (free.empty()) return " By the model, no other version of Lua or LuaJIT is free of it.";
  return " By the model, these are free of it: " +
         listOf(free, [](const std::string& name) { return rulesLabel(modelRules(name)); }) + ".";
}

std::string siteTitle(const Site& site) {
  std::string title = placeText(site) + ": " + causeName(site.cause);
  if (!site.table.name.empty()) title += " in `" + site.table.name + "`";
  if (site.share >= kLeastShareOfCaller) title += ", " + percentText(site.share) + " of the run";
  if (site.growth && site.seconds > 0)
    title += site.growth->isLinear() && site.severity == Severity::Slow
                 ? ", by the same factor at each n"
                 : ", growth " + site.growth->text();
  return site.severity == Severity::Advice ? title + " (advice)" : title;
}

void addCallers(Document& document, const Site& site, const SourceFiles& files,
                Document::Medium medium) {
  Grid grid{{"called from", "share", "source"}};
  for (const Caller& caller : site.callers)
    if (grid.rows.empty() ||
        (grid.rows.size() < kCallersShown && caller.share >= kLeastShareOfCaller))
      grid.rows.push_back(
          {placeText(caller), percentText(caller.share), briefSource(files, caller)});
  if (!grid.rows.empty() && site.seconds > 0) document.add(grid, medium);
}

/// With its source, its evidence and its callers.
void addSite(Document& document, const Site& site, const SourceFiles& files,
             Document::Medium medium) {
  document.add(Heading{{siteTitle(site), toneOf(site.severity)}}, medium);
  if (const std::string source = sourceOf(files, site); !source.empty())
    document.add(Listing{source}, medium);
  const bool pauses = site.longestPause >= inSeconds(probe::kShortestPause) &&
                      site.cause != Cause::SmallTables && site.lastLine == site.line;
  document.say(site.evidence +
                   (pauses ? " Its longest pause was " + duration(site.longestPause) + "." : ""),
               medium);
  addCallers(document, site, files, medium);
}

std::string watchedSentence(const ProgramDiagnosis& diagnosis) {
  const probe::Recording& recording = *diagnosis.run.recording;
  if (!recording.seesRehashes)
    return "This build's tables are laid out in a way that is not understood, so only shifts and "
           "the time of each line were watched.";
  return "Watched: rehashes (" + percentText(diagnosis.rehashSeconds / diagnosis.seconds) +
         " of the time), the collector (" +
         percentText(diagnosis.collectorSeconds / diagnosis.seconds) + "), " +
         (recording.seesChains ? "chains, " : "") +
         "shifts, scans, `next`, pauses, and tables that grow or are emptied." +
         (recording.seesChains ? "" : " This build's chains could not be read.");
}

void addUnreadSources(Document& document, const ProgramDiagnosis& diagnosis) {
  double unread = 0;
  for (const auto& [line, seconds] : diagnosis.lineSeconds)
    if (diagnosis.files->file(line.source).outline.tokensOn(line.line).empty()) unread += seconds;
  if (unread >= profiling::kUnknownShare * diagnosis.seconds)
    document.say(percentText(unread / diagnosis.seconds) +
                 " of the time is in code whose source could not be read. "
                 "Loops that scan a list, and chains of `__index`, were not looked for there.");
}

} // namespace

void addSites(Document& document, const ProgramDiagnosis& diagnosis) {
  using Medium = Document::Medium;
  std::vector<const Site*> others;
  std::set<std::pair<Cause, std::string>> advised;
  for (const Site& site : diagnosis.sites) {
    const bool isHeadline = &site == diagnosis.sites.data();
    const bool needsAdvice =
        site.severity != Severity::Unexplained && advised.size() < kSitesExplained;
    if (!(needsAdvice && advised.emplace(site.cause, site.advice).second) && !isHeadline) {
      others.push_back(&site);
      continue;
    }
    addSite(document, site, *diagnosis.files, Medium::Both);
    if (!site.advice.empty())
      document.say(site.advice + (site.freeOn ? versionsSentence(*site.freeOn) : ""));
  }
  if (others.empty()) return;
  Grid grid{{"line", "cause", "share", {"in", Column::Need::Useful}, "source"}};
  for (const Site* site : others) {
    if (grid.rows.size() < kOtherSitesInTerminal)
      grid.rows.push_back(
          {placeText(*site),
           {causeName(site->cause), toneOf(site->severity)},
           percentText(site->share),
           site->table.name.empty() && site->callsFunction ? site->function : site->table.name,
           briefSource(*diagnosis.files, *site)});
    addSite(document, *site, *diagnosis.files, Medium::Page);
  }
  document.add(Heading{"Other lines"}, Medium::Terminal);
  document.add(grid, Medium::Terminal);
  if (others.size() > grid.rows.size())
    document.say("With --html or --json, " + grouped(others.size() - grid.rows.size()) +
                     " more are listed.",
                 Medium::Terminal);
}

void addPauses(Document& document, const ProgramDiagnosis& diagnosis) {
  if (diagnosis.pauses.empty()) return;
  Grid all{{"pause", "line", "cause", "source"}};
  Grid longestOfEachLine = all;
  std::set<SourceLine> lines;
  for (const ProgramPause& pause : diagnosis.pauses) {
    all.rows.push_back({duration(pause.seconds), placeText(pause), causeName(pause.cause),
                        briefSource(*diagnosis.files, pause)});
    if (pause.seconds >= profiling::kFrameSeconds && lines.insert(pause).second)
      longestOfEachLine.rows.push_back(all.rows.back());
  }
  document.add(Heading{"The longest pauses"},
               lines.empty() ? Document::Medium::Page : Document::Medium::Both);
  document.add(all, Document::Medium::Page);
  if (!lines.empty()) document.add(longestOfEachLine, Document::Medium::Terminal);
}

void addCaveats(Document& document, const ProgramDiagnosis& diagnosis) {
  const auto shareOf = [&](double seconds) { return seconds / diagnosis.seconds; };
  const ProfileVerdict verdict = diagnosis.verdict();
  const bool judged = verdict != ProfileVerdict::TooShort;
  if (!diagnosis.sites.empty()) document.add(Heading{"The whole run"});
  if (const auto& end = diagnosis.run.end; end && !end->succeeded())
    document.say({"The program " + end->text() +
                      (end->ranToItsEnd() ? "." : ". This is what ran until then."),
                  Tone::Warning});
  if (judged) document.say(watchedSentence(diagnosis));
  // The interpreter answers Ctrl-C with a hook, which looks like one of the program's.
  const bool wasStopped = diagnosis.run.end && diagnosis.run.end->how == ProgramEnd::How::Stopped;
  if (judged && shareOf(diagnosis.hookedSeconds) >= kLeastMentionedShare)
    document.say("For " + percentText(shareOf(diagnosis.hookedSeconds)) +
                 " of the time the program " +
                 (wasStopped ? "was in an operation that never ended or " : "") +
                 "had a debug hook of its own, and was not watched.");
  if (judged && shareOf(diagnosis.missedSeconds) >= kLeastMentionedShare)
    document.say("For " + percentText(shareOf(diagnosis.missedSeconds)) +
                 " of the time no samples came, and the program was not watched. That happens in "
                 "a long system call, and on a busy machine to code that calls `os.clock` often.");
  if (judged && shareOf(diagnosis.outsideSeconds) >= kLeastMentionedShare)
    document.say(percentText(shareOf(diagnosis.outsideSeconds)) +
                 " of the time has no line: it is " +
                 "in the host, in code without debug information, in a coroutine that C code " +
                 "resumed, or in an operation that never ended.");
  if (judged) addUnreadSources(document, diagnosis);
  if (diagnosis.estimate || !diagnosis.run.end || !diagnosis.run.end->ranToItsEnd()) return;
  if (verdict == ProfileVerdict::Unexplained || verdict == ProfileVerdict::TooShort)
    document.say("One run cannot tell whether a program does more than it needs to. With --growth, "
                 "it is run at other sizes.");
}

void addPictures(Document& document, const ProgramDiagnosis& diagnosis) {
  constexpr Document::Medium kPage = Document::Medium::Page;
  if (diagnosis.stacks.empty()) return;
  document.add(Heading{"Flame graph"}, kPage);
  document.say("Each call stands below its caller, and is as wide as its share of the run.", kPage);
  document.add(flameGraphOf(diagnosis), kPage);
  Series heap{.name = "Lua's heap", .stroke = Series::Stroke::Line};
  const probe::Recording& recording = *diagnosis.run.recording;
  for (const probe::HeapSample& sample : recording.heap)
    heap.points.push_back(
        {diagnosis.seconds * inSeconds(sample.at) / inSeconds(recording.cpuTime + 1),
         static_cast<double>(sample.bytes) / 1e6});
  if (heap.points.size() < 2) return;
  document.add(Heading{"Memory"}, kPage);
  document.add(Plot{"Memory over the run", {"CPU seconds"}, {"MB"}, {heap}}, kPage);
}

FlameGraph flameGraphOf(const ProgramDiagnosis& diagnosis) {
  return {mapped(diagnosis.stacks,
                 [](const CallStack& stack) {
                   return FlameGraph::Stack{
                       stack.frames, stack.cause ? causeName(*stack.cause) : "", stack.seconds};
                 }),
          diagnosis.seconds};
}

} // namespace luaadv::commands
