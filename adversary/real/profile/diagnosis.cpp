// The findings that matter become sites. How much one matters depends on its cause's share over all
// lines, so that a fault is not lost by being spread out.

#include "adversary/real/profile/diagnosis.hpp"

#include "adversary/probe/tuning.hpp"
#include "adversary/real/profile/attribution.hpp"
#include "adversary/real/profile/stacks.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/real/profile/versions.hpp"

#include <algorithm>

namespace luaadv::real {
namespace {

/// The end of a run has no window to stand for it. More than the usual gap between two windows
/// means that no ticks came, and is not taken for watched.
double lastGapSeconds(const probe::Recording& recording) {
  return std::min(inSeconds(recording.unsampledTime),
                  profiling::kShortestRunSeconds + inSeconds(recording.longestRest));
}

/// Ordinary rehashes have no cause either, but they are known to be linear.
bool isUnexplained(const LineFinding& finding) {
  return finding.explanation.cause == Cause::Unknown && finding.explanation.harm != Harm::Linear;
}

/// The time of findings, added up in the ways that make one of them matter.
class Totals {
public:
  Totals(const std::vector<LineFinding>& findings, double runSeconds) : run_(runSeconds) {
    for (const LineFinding& finding : findings) {
      const Cause cause = finding.explanation.cause;
      const Harm harm = finding.explanation.harm;
      const double seconds = finding.seconds();
      byCause_[{cause, harm}] += seconds;
      longest_[{cause, harm}] = std::max(longest_[{cause, harm}], seconds);
      onLine_[finding.place] += seconds;
      if (isUnexplained(finding) || harm == Harm::None) continue;
      explainedOnLine_[finding.place] += seconds;
      if (harm == Harm::Power) powers_ += seconds;
      if (cause != Cause::Collector) tables_ += seconds;
    }
  }

  std::optional<Severity> severityOf(const LineFinding& finding) {
    using namespace profiling;
    const Cause cause = finding.explanation.cause;
    const Harm harm = finding.explanation.harm;
    const double seconds = finding.seconds();
    if (harm == Harm::Leak) return Severity::Slow;
    if (isUnexplained(finding)) {
      // Where a table is slow, or is being filled, the line's quick remainder needs no cause.
      const bool isRemainder =
          harm == Harm::Unknown && finding.function.empty() &&
          explainedOnLine_[finding.place] >= kGrowthOfFill * onLine_[finding.place];
      if (seconds < std::max(kUnknownShare * run_, kUnknownSeconds) || isRemainder)
        return std::nullopt;
      return harm == Harm::Power && seconds >= kSlowShare * run_ ? Severity::Slow
                                                                 : Severity::Unexplained;
    }
    const double leastListed = std::max(kLeastSeconds, kLeastListedShare * run_);
    const double ofCause = byCause_[{cause, harm}];
    if (harm == Harm::Power && powers_ >= kSlowShare * run_ && ofCause >= leastListed)
      return Severity::Slow;
    const bool standsOut =
        seconds >= leastListed || (seconds == longest_[{cause, harm}] && ofCause >= leastListed);
    if (harm == Harm::Factor && standsOut &&
        ofCause >= std::max(kSlowShareOfFactor * run_, kSlowSecondsOfFactor))
      return Severity::Slow;
    const double ofKind = cause == Cause::Collector ? ofCause : tables_;
    const bool isWorthAdvice =
        harm == Harm::Power ||
        (harm != Harm::None && ofKind >= std::max(kAdviceShare * run_, kShortestRunSeconds));
    if (!finding.isAlwaysListed && !(standsOut && isWorthAdvice)) return std::nullopt;
    return cause == Cause::Unknown ? Severity::Unexplained : Severity::Advice;
  }

private:
  double run_;
  double powers_ = 0;
  double tables_ = 0;
  std::map<std::pair<Cause, Harm>, double> byCause_;
  std::map<std::pair<Cause, Harm>, double> longest_;
  std::map<probe::Place, double> onLine_;
  std::map<probe::Place, double> explainedOnLine_;
};

Site siteOf(const LineFinding& finding, Severity severity, const RunContext& context) {
  Site site{context.files.named(finding.place), std::max(finding.lastLine, finding.place.line),
            finding.explanation.cause, severity, finding.seconds()};
  site.share = std::min(site.seconds / context.seconds, 1.0);
  for (const ClaimedPath& claim : finding.claims)
    site.longestPause = std::max(site.longestPause, inSeconds(claim.tally->longest));
  site.evidence = finding.explanation.evidence;
  site.advice = finding.explanation.advice;
  site.table = finding.explanation.table;
  site.callsFunction = !finding.function.empty();
  site.function = site.callsFunction ? finding.function : context.files.functionAt(finding.place);
  site.callers = callersOf(finding, context);
  consultModel(site, std::string(probe::textIn(context.recording.version)));
  return site;
}

/// Longest first. Each makes its tally's `longest` agree, since part of it came before its window.
std::vector<probe::Pause> longestPauses(const probe::Recording& recording,
                                        std::vector<PlacedTally>& tallies) {
  std::vector<probe::Pause> pauses(recording.pauses.begin(), recording.pauses.end());
  std::ranges::stable_sort(pauses, std::greater{}, &probe::Pause::took);
  for (PlacedTally& tally : tallies)
    for (const probe::Pause& pause : pauses)
      if (std::ranges::count(tally.ids, pause.tally) > 0)
        tally.longest = std::max(tally.longest, pause.took);
  return pauses;
}

/// A finding with a pause that would drop a frame is listed, however little time it has in all.
void addPause(const probe::Pause& pause, std::vector<LineFinding>& findings,
              const RunContext& context, ProgramDiagnosis& diagnosis) {
  const PlacedTally* tally = context.tallyWith(pause.tally);
  const auto finding = std::ranges::find_if(findings, [&](const LineFinding& one) {
    return std::ranges::count(one.claims, tally, &ClaimedPath::tally) > 0;
  });
  if (finding == findings.end()) return;
  const Explanation& explanation = finding->explanation;
  const double seconds = inSeconds(pause.took);
  if (seconds >= profiling::kFrameSeconds && explanation.cause != Cause::Unknown &&
      tally->activity != probe::Activity::CollectorCall)
    finding->isAlwaysListed = true;
  if (diagnosis.pauses.size() < profiling::kPausesListed)
    diagnosis.pauses.push_back(
        {context.files.named(tally->place), seconds, explanation.cause,
         pause.table != 0 ? context.tableName(pause.table) : explanation.table.name,
         context.functionOf(*tally)});
}

/// Adds up the tallies, for both.
void addTotals(ProgramDiagnosis& diagnosis, RunContext& context) {
  const probe::Recording& recording = context.recording;
  diagnosis.hookedSeconds = inSeconds(recording.hookedTime);
  diagnosis.missedSeconds = inSeconds(recording.missedTime);
  if (recording.compiler != probe::Compiler::Absent)
    diagnosis.compilerOffShare =
        recording.compiler == probe::Compiler::Stopped
            ? 1
            : std::min(inSeconds(recording.interpretedTime) / diagnosis.seconds, 1.0);
  double outside = diagnosis.seconds - diagnosis.hookedSeconds - diagnosis.missedSeconds -
                   lastGapSeconds(recording);
  for (const PlacedTally& tally : context.tallies) {
    diagnosis.lineSeconds[context.files.named(tally.place)] += tally.seconds();
    outside -= tally.seconds();
    context.shrinks += tally.shrinks;
    if (isCollection(tally.activity)) context.collectorSeconds += tally.seconds();
    if (tally.activity == probe::Activity::CollectorCall &&
        tally.estimatedCount >= profiling::kRepeatedRehashes)
      context.forcedCollectionSeconds += tally.seconds();
    if (tally.activity == probe::Activity::Shift &&
        tally.amountEach() >= profiling::kSlowListLength)
      context.longShifts[tally.table] += std::max(
          static_cast<double>(tally.amounts),
          tally.estimatedTime / (profiling::kMostNanosecondsPerElement * tally.amountEach()));
    if (isRehash(tally.activity)) diagnosis.rehashSeconds += tally.seconds();
  }
  for (const probe::HeapSample& sample : recording.heap)
    context.peakBytes = std::max(context.peakBytes, sample.bytes);
  diagnosis.outsideSeconds = std::max(outside, 0.0);
  diagnosis.collectorSeconds = context.collectorSeconds;
  diagnosis.peakBytes = context.peakBytes;
}

} // namespace

ProfileVerdict ProgramDiagnosis::verdict() const {
  const auto has = [&](Severity severity) {
    return std::ranges::count(sites, severity, &Site::severity) > 0;
  };
  if (has(Severity::Slow) || (estimate && estimate->growth.aboveLinear()))
    return ProfileVerdict::Slow;
  if (seconds < profiling::kShortestRunSeconds) return ProfileVerdict::TooShort;
  if (unwatchedSeconds() > profiling::kMostUnwatchedShare * seconds || !run.recording->seesChains)
    return ProfileVerdict::Unwatched;
  const bool settled = estimate ? estimate->growth.isLinear() : !has(Severity::Unexplained);
  return settled ? ProfileVerdict::Clear : ProfileVerdict::Unexplained;
}

void ProgramDiagnosis::sortSites() {
  std::ranges::stable_sort(sites, {}, [](const Site& site) {
    return std::pair(site.severity != Severity::Slow, -site.seconds);
  });
}

ProgramDiagnosis diagnoseRun(ProfiledRun run) {
  ProgramDiagnosis diagnosis{std::move(run)};
  const probe::Recording& recording = *diagnosis.run.recording;
  diagnosis.files = std::make_shared<SourceFiles>(recording, diagnosis.run.folder);
  diagnosis.version = probe::textIn(recording.version);
  diagnosis.seconds = std::max(inSeconds(recording.cpuTime - recording.probeTime), 1e-6) +
                      diagnosis.run.lostSeconds;

  std::vector<PlacedTally> tallies = placeTallies(recording, *diagnosis.files);
  const std::vector<probe::Pause> pauses = longestPauses(recording, tallies);
  RunContext context{recording, *diagnosis.files, tallies, diagnosis.seconds};
  addTotals(diagnosis, context);
  std::vector<LineFinding> findings = findingsOf(context);
  for (const probe::Pause& pause : pauses) addPause(pause, findings, context, diagnosis);

  Totals totals(findings, diagnosis.seconds);
  for (const LineFinding& finding : findings) {
    if (const auto severity = totals.severityOf(finding))
      diagnosis.sites.push_back(siteOf(finding, *severity, context));
    if (const SufferingTable& table = finding.explanation.table;
        finding.explanation.cause == Cause::Growing && table.bytes > 0)
      diagnosis.growing.push_back({context.files.named(finding.place), table.name,
                                   table.hashKeys.value_or(0), table.bytes});
  }
  diagnosis.sortSites();
  diagnosis.stacks = callStacks(findings, context);
  return diagnosis;
}

} // namespace luaadv::real
