#include "adversary/commands/profile/changes.hpp"

#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

/// Two runs of one program on a busy machine differ by up to this factor.
constexpr double kNoiseOfTwoRuns = 1.5;

/// Memory is compared by its bytes.
bool isAboutMemory(const SiteChange& change) {
  return (!change.before || change.before->bytes > 0) && (!change.after || change.after->bytes > 0);
}

/// Exit status 1 may be the program's own, but an error in the edit gives the same.
bool mayHaveMissedSites(const ProgramDiagnosis& diagnosis) {
  return diagnosis.verdict() == ProfileVerdict::Unwatched ||
         (diagnosis.run.end && !diagnosis.run.end->succeeded());
}

Phrase standingOf(const SiteChange& change, const ProgramDiagnosis& diagnosis) {
  const auto ifAllWasSeen = [&](const Phrase& standing) {
    return mayHaveMissedSites(diagnosis) ? Phrase{"unclear", Tone::Warning} : standing;
  };
  if (!change.after) return ifAllWasSeen({"gone", Tone::Good});
  const Tone worse = change.after->slow ? Tone::Bad : Tone::Warning;
  if (!change.before)
    return {"new", change.after->cause == causeName(Cause::Unknown) && !change.after->slow
                       ? Tone::Plain
                       : worse};
  const auto size = [&](const SavedSite& site) {
    return isAboutMemory(change) ? static_cast<double>(site.bytes) : site.seconds;
  };
  if (size(*change.after) > kNoiseOfTwoRuns * size(*change.before)) return {"worse", worse};
  if (size(*change.before) > kNoiseOfTwoRuns * size(*change.after))
    return ifAllWasSeen({"better", Tone::Good});
  return ifAllWasSeen("same");
}

Grid::Row changeRow(const SiteChange& change, const ProgramDiagnosis& diagnosis) {
  const auto& [before, after] = change;
  const SavedSite& site = after ? *after : *before;
  const auto figure = [&](const std::optional<SavedSite>& side) -> std::string {
    if (!side) return "none";
    return isAboutMemory(change) ? bytesText(static_cast<double>(side->bytes))
                                 : duration(side->seconds);
  };
  const bool moved = before && after && before->line != after->line;
  return {standingOf(change, diagnosis),
          placeText(site) + (moved ? " (was " + std::to_string(before->line) + ")" : ""),
          site.cause, figure(before) + kBecomes + figure(after), site.text};
}

Json changeJson(const SiteChange& change, const ProgramDiagnosis& diagnosis) {
  const auto side = [](const std::optional<SavedSite>& site) {
    return site ? Json(Json::Object{{"source", site->source},
                                    {"line", site->line},
                                    {"seconds", site->seconds},
                                    {"bytes", site->bytes}})
                : Json();
  };
  return Json::Object{{"change", standingOf(change, diagnosis).text},
                      {"cause", (change.after ? change.after : change.before)->cause},
                      {"before", side(change.before)},
                      {"after", side(change.after)}};
}

} // namespace

bool hasRegressed(const SavedProfile& before, const ProgramDiagnosis& diagnosis) {
  return std::ranges::any_of(changesBetween(before, SavedProfile::of(diagnosis)),
                             [&](const SiteChange& change) {
                               return standingOf(change, diagnosis).tone >= Tone::Warning;
                             });
}

void addChanges(Report& report, const SavedProfile& before, const ProgramDiagnosis& diagnosis) {
  const SavedProfile after = SavedProfile::of(diagnosis);
  const std::vector<SiteChange> changes = changesBetween(before, after);
  Document& document = report.document;
  const auto pause = [](double seconds) { return seconds > 0 ? duration(seconds) : "none seen"; };
  const auto heap = [](std::uint64_t bytes) {
    return bytes > 0 ? bytesText(static_cast<double>(bytes)) : "not seen";
  };
  document.add(Heading{"Before and after"});
  document.say(
      "The run: " + duration(before.seconds) + kBecomes + duration(after.seconds) +
      ". Its longest pause: " + pause(before.longestPause) + kBecomes + pause(after.longestPause) +
      ". Its largest heap: " + heap(before.peakBytes) + kBecomes + heap(after.peakBytes) + "." +
      (before.interpreter != after.interpreter ? " The baseline ran on " + before.interpreter + "."
                                               : ""));
  const Json sites =
      jsonArray(changes, [&](const SiteChange& change) { return changeJson(change, diagnosis); });
  report.json.add("baseline", Json::Object{{"interpreter", before.interpreter},
                                           {"seconds", before.seconds},
                                           {"longest_pause", before.longestPause},
                                           {"sites", sites}});
  if (changes.empty()) return;
  Grid grid{{"change", "line", "cause", "cost", "source"}};
  for (const SiteChange& change : changes) grid.rows.push_back(changeRow(change, diagnosis));
  document.add(grid);
  document.say("Each side is one run, so within a factor of " + rounded(kNoiseOfTwoRuns) +
               " a cost counts as the same. " +
               (mayHaveMissedSites(diagnosis)
                    ? "This run did not exit with 0, or too little of it was watched, so it cannot "
                      "show that a cost is gone or no worse."
                    : "One that is gone or new is too small to be listed on the other side."));
}

} // namespace luaadv::commands
