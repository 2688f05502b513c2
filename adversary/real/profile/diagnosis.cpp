// Each tally of a recording gets a cause from its evidence, and the tallies of one line and cause
// make a site. How much a site matters depends on its cause's share over all lines, so that a fault
// is not lost by being spread out.

#include "adversary/real/profile/diagnosis.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/evidence.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/real/profile/versions.hpp"

#include <algorithm>
#include <cstring>

namespace luaadv {
namespace {

using Tallies = std::vector<const probe::Tally*>;

double inSeconds(auto nanoseconds) { return 1e-9 * static_cast<double>(nanoseconds); }

template <std::size_t Size>
std::string textIn(const std::array<char, Size>& characters) {
  return {characters.data(), strnlen(characters.data(), Size)};
}

/// Lua marks a path with `@`, and a name with `=`. Any other chunk is known by its own text.
Site siteAt(probe::Place place, const probe::Recording& recording) {
  constexpr std::size_t kLongestText = 40;
  const std::string name = textIn(recording.sources.items.at(place.source));
  if (name.starts_with('@') || name.starts_with('='))
    return {name.substr(1), name.starts_with('@'), place.line};
  return {"[string \"" + name.substr(0, std::min(name.find('\n'), kLongestText)) + "\"]", false,
          place.line};
}

/// The end of a run has no window to stand for it. More than the usual gap between two windows
/// means that no ticks came, and is not taken for watched.
double lastGapSeconds(const probe::Recording& recording) {
  double usual = profiling::kShortestRunSeconds;
  if (recording.compiler == probe::Compiler::Paused)
    usual += std::max(inSeconds(probe::kShortCompiledPeriod),
                      probe::kCompiledPeriod * inSeconds(recording.cpuTime));
  return std::min(inSeconds(recording.unsampledTime), usual);
}

/// One cause on one line. The explanation is that of its longest tally.
struct Blamed {
  probe::Place place;
  Explanation explanation;
  double seconds = 0;
  double longestPause = 0;
};

void blameLine(Tallies tallies, Setting setting, std::vector<Blamed>& all) {
  std::ranges::sort(tallies, std::greater{}, &probe::Tally::estimatedTime);
  double lineSeconds = 0;
  for (const probe::Tally* tally : tallies) {
    setting.turnsOfLine += tally->estimatedCount;
    lineSeconds += inSeconds(tally->estimatedTime);
  }
  std::vector<Blamed> line;
  double growthSeconds = 0;
  for (const probe::Tally* tally : tallies) {
    Explanation found = explainTally(*tally, setting);
    const double seconds = inSeconds(tally->estimatedTime);
    const bool ordinary = found.harm == Harm::None || found.harm == Harm::Linear;
    if (ordinary && isRehash(tally->activity)) growthSeconds += seconds;
    // Each key that a rehash places again goes through the same long chain.
    const bool collides = !line.empty() && line[0].explanation.cause == Cause::Collisions;
    if (found.harm == Harm::None && collides && isRehash(tally->activity))
      found = line[0].explanation;
    if (found.harm == Harm::None) continue;
    auto same = std::ranges::find(line, found.cause,
                                  [](const Blamed& one) { return one.explanation.cause; });
    if (same == line.end()) same = line.insert(same, {tally->place, std::move(found)});
    same->seconds += seconds;
    same->longestPause = std::max(same->longestPause, inSeconds(tally->longest));
  }
  // Where a table is slow, or is being filled, the line's quick remainder needs no cause.
  const bool explained = growthSeconds >= profiling::kGrowthOfFill * lineSeconds ||
                         (!line.empty() && line[0].explanation.harm == Harm::Power);
  for (Blamed& blamed : line)
    if (!explained || blamed.explanation.harm != Harm::Unknown) all.push_back(std::move(blamed));
}

/// `causeSeconds` is over all lines, since a fault may be spread over many.
std::optional<Severity> severityOf(const Blamed& blamed, double causeSeconds, double runSeconds) {
  using namespace profiling;
  const double share = blamed.seconds / runSeconds;
  const double causeShare = causeSeconds / runSeconds;
  const Harm harm = blamed.explanation.harm;
  if (blamed.explanation.cause == Cause::Unknown) {
    if (share < kUnknownShare || blamed.seconds < kUnknownSeconds) return std::nullopt;
    return harm == Harm::Power ? Severity::Slow : Severity::Unexplained;
  }
  if (causeSeconds < kLeastSeconds) return std::nullopt;
  if (harm == Harm::Power && (causeShare >= kSlowShare || causeSeconds >= kSlowSeconds))
    return Severity::Slow;
  if (blamed.seconds < kLeastSeconds) return std::nullopt;
  if (share < kLeastListedShare && blamed.seconds < kSlowSeconds) return std::nullopt;
  if (harm == Harm::Power) return Severity::Advice;
  if (harm == Harm::Logarithmic && causeShare >= kSlowShareOfLogarithm &&
      causeSeconds >= kSlowSecondsOfLogarithm)
    return Severity::Slow;
  return causeShare >= kAdviceShare && causeSeconds >= kShortestRunSeconds
             ? std::optional(Severity::Advice)
             : std::nullopt;
}

void addSite(ProgramDiagnosis& diagnosis, const Blamed& blamed, Severity severity) {
  Site site = siteAt(blamed.place, *diagnosis.run.recording);
  site.cause = blamed.explanation.cause;
  site.severity = severity;
  site.seconds = blamed.seconds;
  site.share = std::min(blamed.seconds / diagnosis.seconds, 1.0);
  site.longestPause = blamed.longestPause;
  site.evidence = blamed.explanation.evidence;
  site.advice = blamed.explanation.advice;
  site.table = blamed.explanation.table;
  consultModel(site, diagnosis.version);
  diagnosis.sites.push_back(std::move(site));
}

} // namespace

ProfileVerdict ProgramDiagnosis::verdict() const {
  const auto has = [&](Severity severity) {
    return std::ranges::count(sites, severity, &Site::severity) > 0;
  };
  if (has(Severity::Slow) || (estimate && estimate->growth.aboveLinear()))
    return ProfileVerdict::Slow;
  if (seconds < profiling::kShortestRunSeconds) return ProfileVerdict::TooShort;
  const double unseen = outsideSeconds + hookedSeconds;
  if (unseen > profiling::kMostUnwatchedShare * seconds || !run.recording->seesChains)
    return ProfileVerdict::Unwatched;
  const bool settled = estimate ? estimate->growth.isLinear() : !has(Severity::Unexplained);
  return settled ? ProfileVerdict::Clear : ProfileVerdict::Unexplained;
}

void ProgramDiagnosis::sortSites() {
  std::ranges::stable_sort(
      sites, {}, [](const Site& site) { return std::pair(site.severity, -site.seconds); });
}

ProgramDiagnosis diagnoseRun(ProfiledRun run) {
  ProgramDiagnosis diagnosis{std::move(run)};
  const probe::Recording& recording = *diagnosis.run.recording;
  diagnosis.version = textIn(recording.version);
  diagnosis.seconds = std::max(inSeconds(recording.cpuTime - recording.probeTime), 1e-6) +
                      diagnosis.run.lostSeconds;
  diagnosis.hookedSeconds = inSeconds(recording.hookedTime);
  if (recording.compiler == probe::Compiler::Off) diagnosis.compilerOffShare = 1;
  if (recording.compiler == probe::Compiler::Paused)
    diagnosis.compilerOffShare =
        std::min(inSeconds(recording.compilerOffTime) / inSeconds(recording.cpuTime + 1), 1.0);
  diagnosis.outsideSeconds =
      diagnosis.seconds - diagnosis.hookedSeconds - lastGapSeconds(recording);

  Setting setting{recording, diagnosis.seconds};
  std::map<probe::Place, Tallies> lines;
  for (const probe::Tally& tally : recording.tallies) {
    if (tally.place.line == 0 || tally.tracedCount == 0) continue;
    const double seconds = inSeconds(tally.estimatedTime);
    lines[tally.place].push_back(&tally);
    diagnosis.lineSeconds[{siteAt(tally.place, recording).source, tally.place.line}] += seconds;
    diagnosis.outsideSeconds -= seconds;
    setting.shrinks += tally.shrinks;
    if (isCollection(tally.activity)) diagnosis.collectorSeconds += seconds;
    if (!isRehash(tally.activity)) continue;
    diagnosis.rehashSeconds += seconds;
    diagnosis.longestRehash = std::max(diagnosis.longestRehash, inSeconds(tally.longest));
  }
  diagnosis.outsideSeconds = std::max(diagnosis.outsideSeconds, 0.0);
  setting.collectorSeconds = diagnosis.collectorSeconds;

  std::vector<Blamed> all;
  for (const auto& [place, tallies] : lines) blameLine(tallies, setting, all);
  std::map<std::pair<Cause, Harm>, double> causeSeconds;
  for (const Blamed& one : all)
    causeSeconds[{one.explanation.cause, one.explanation.harm}] += one.seconds;
  for (const Blamed& one : all)
    if (const auto severity = severityOf(
            one, causeSeconds[{one.explanation.cause, one.explanation.harm}], diagnosis.seconds))
      addSite(diagnosis, one, *severity);
  for (const probe::KeptPart& part : recording.kept)
    if (part.timesSeen >= profiling::kTimesSeenKept &&
        (part.freedAt == 0 ||
         inSeconds(part.freedAt) >= profiling::kEndOfRun * inSeconds(recording.cpuTime)))
      addSite(diagnosis, {part.grown.line > 0 ? part.grown : part.seen, explainKept(part)},
              Severity::Advice);
  diagnosis.sortSites();
  return diagnosis;
}

} // namespace luaadv
