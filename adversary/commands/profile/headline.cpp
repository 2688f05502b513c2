#include "adversary/commands/profile/headline.hpp"

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/real/profile/tuning.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

std::string causeAndTable(Cause cause, const std::string& table) {
  return " (" + causeName(cause) + (table.empty() ? "" : ", `" + table + "`") + ")";
}

/// The first that fits, which is the worst.
const Site* firstSite(const ProgramDiagnosis& diagnosis, auto fits) {
  const auto found = std::ranges::find_if(diagnosis.sites, fits);
  return found == diagnosis.sites.end() ? nullptr : &*found;
}

/// A line in a library says little without the user's own line that called it.
std::string placeAndCaller(const Site& site) {
  const bool namesCaller = !site.callers.empty() && site.callers[0].source != site.source;
  return placeText(site) + (namesCaller ? ", called from " + placeText(site.callers[0]) + "," : "");
}

std::string takesText(const Site& site, const ProgramDiagnosis& diagnosis) {
  return placeAndCaller(site) + " takes " + percentText(site.share) + " of " +
         duration(diagnosis.seconds) + " on " + diagnosis.version +
         causeAndTable(site.cause, site.table.name) + ".";
}

std::string keepsText(const Site& site) {
  return (site.table.name.empty() ? "a table" : "`" + site.table.name + "`") + " only grows at " +
         placeText(site) + ", and keeps about " + bytesText(static_cast<double>(site.table.bytes)) +
         " alive";
}

/// The time of all the sites that are as severe as this one, and have a cause if it has.
double shareOfItsKind(const Site& worst, const ProgramDiagnosis& diagnosis) {
  double share = 0;
  for (const Site& site : diagnosis.sites)
    if (site.severity == worst.severity &&
        (site.cause == Cause::Unknown) == (worst.cause == Cause::Unknown))
      share += site.share;
  return share;
}

std::string savingText(const Site& worst, const ProgramDiagnosis& diagnosis) {
  const std::string all = percentText(shareOfItsKind(worst, diagnosis));
  if (worst.cause == Cause::Unknown) return "";
  return all == percentText(worst.share)
             ? " A fix could save up to that share."
             : " With the other lines below, fixes could save up to " + all + ".";
}

/// Of the largest site with no cause, if it has more than `share`.
std::string otherTimeText(const ProgramDiagnosis& diagnosis, double share) {
  const Site* other =
      firstSite(diagnosis, [](const Site& site) { return site.severity == Severity::Unexplained; });
  if (other == nullptr || other->share <= share) return "";
  return " The line with most time, " + percentText(other->share) + ", is " + placeText(*other) +
         (other->callsFunction ? ", in `" + other->function + "`." : ".");
}

std::string slowText(const std::string& run, const ProgramDiagnosis& diagnosis) {
  const Site* worst =
      firstSite(diagnosis, [](const Site& site) { return site.severity == Severity::Slow; });
  if (worst == nullptr)
    return "Slow: the time of " + run + " grows as " + diagnosis.estimate->growth.text() +
           ", and no one line is to blame.";
  if (worst->cause == Cause::Growing && worst->table.bytes > 0)
    return "Slow: " + keepsText(*worst) + " after " + duration(diagnosis.seconds) + " on " +
           diagnosis.version + " (growing).";
  const bool isFactor = diagnosis.estimate && diagnosis.estimate->growth.isLinear();
  return "Slow: " + takesText(*worst, diagnosis) + savingText(*worst, diagnosis) +
         (isFactor ? " That is a constant factor: it gets no worse as n grows." : "") +
         otherTimeText(diagnosis, shareOfItsKind(*worst, diagnosis));
}

/// What matters though it may take little of the time.
std::string pauseAndMemoryText(const ProgramDiagnosis& diagnosis) {
  std::string text;
  if (!diagnosis.pauses.empty() && diagnosis.pauses[0].seconds >= profiling::kFrameSeconds)
    text += " The longest pause is " + pauseText(diagnosis.pauses[0]) + ".";
  const Site* growing = firstSite(diagnosis, [&](const Site& site) {
    return site.cause == Cause::Growing && site.table.bytes >= profiling::kLeastLeakedBytes &&
           site.table.bytes == diagnosis.growing[0].bytes;
  });
  return growing == nullptr ? text : text + " In memory, " + keepsText(*growing) + ".";
}

Phrase notSlowHeadline(const std::string& run, const ProgramDiagnosis& diagnosis, bool whole) {
  const std::string besides = pauseAndMemoryText(diagnosis);
  const Site* advised =
      firstSite(diagnosis, [](const Site& site) { return site.severity == Severity::Advice; });
  const double advisedShare = advised == nullptr ? 0 : shareOfItsKind(*advised, diagnosis);
  const std::string time = (whole ? "" : "the first ") + duration(diagnosis.seconds) + " of " + run;
  if (advised != nullptr && advisedShare >= profiling::kAdviceShare)
    return {"Worth a look: " + takesText(*advised, diagnosis) + savingText(*advised, diagnosis) +
                otherTimeText(diagnosis, advisedShare) + besides,
            Tone::Warning};
  if (const double rehashes = diagnosis.rehashSeconds / diagnosis.seconds;
      rehashes >= profiling::kAdviceShare)
    return "Rehashes take " + percentText(rehashes) + " of " + time +
           ", and none was seen to be worse than linear." + otherTimeText(diagnosis, rehashes) +
           besides;
  if (!besides.empty())
    return {"Worth a look in " + time + "." + besides + otherTimeText(diagnosis, 0), Tone::Warning};
  if (diagnosis.verdict() == ProfileVerdict::Clear)
    return {"No table was slow in " + time + ".", whole ? Tone::Good : Tone::Plain};
  return "No table was slow in " + time + "; its other time was not judged." +
         otherTimeText(diagnosis, 0);
}

Phrase verdictHeadline(const std::string& run, const ProgramDiagnosis& diagnosis) {
  const std::string time = duration(diagnosis.seconds);
  const bool whole = !diagnosis.run.end || diagnosis.run.end->ranToItsEnd();
  switch (diagnosis.verdict()) {
  case ProfileVerdict::Slow: return {slowText(run, diagnosis), Tone::Bad};
  case ProfileVerdict::TooShort:
    if (!diagnosis.run.end || diagnosis.run.end->succeeded())
      return "Nothing stalled: " + run + " took " + time + ", too little to watch its lines.";
    return {"Too short to judge: " + run + " ended after " + time + ".", Tone::Warning};
  case ProfileVerdict::Unwatched:
    return {"Too much of " + run + " could not be watched.", Tone::Warning};
  case ProfileVerdict::Unexplained:
    if (diagnosis.estimate)
      return {"The growth of " + run + " is " + estimateText(*diagnosis.estimate) + ".",
              Tone::Warning};
    break;
  case ProfileVerdict::Clear: break;
  }
  return notSlowHeadline(run, diagnosis, whole);
}

} // namespace

Phrase profileHeadline(const std::string& program, const ProgramDiagnosis& diagnosis) {
  Phrase headline = verdictHeadline(shortPath(program) + " on " + diagnosis.version, diagnosis);
  if (diagnosis.run.recording->compiler == probe::Compiler::Stopped)
    headline.text += " The shares are those of a run without the compiler, since this LuaJIT "
                     "cannot sample compiled code.";
  return headline;
}

std::string pauseText(const ProgramPause& pause) {
  return duration(pause.seconds) + " at " + placeText(pause) +
         (pause.cause != Cause::Unknown ? causeAndTable(pause.cause, pause.table)
          : pause.function.empty()      ? ""
                                        : ", in `" + pause.function + "`");
}

} // namespace luaadv::commands
