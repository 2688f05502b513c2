#include "adversary/commands/profile/changes.hpp"

#include "adversary/support/format.hpp"

namespace luaadv {
namespace {

/// Two runs of one program on a busy machine differ by up to this factor.
constexpr double kNoiseOfTwoRuns = 1.5;

/// Memory is compared by its bytes.
bool isAboutMemory(const SiteChange& change) {
  return (!change.before || change.before->bytes > 0) && (!change.after || change.after->bytes > 0);
}

Phrase standingOf(const SiteChange& change) {
  if (!change.after) return {"gone", Tone::Good};
  const Tone worse = change.after->slow ? Tone::Bad : Tone::Warning;
  if (!change.before)
    return {"new", change.after->cause == nameOf(Cause::Unknown) && !change.after->slow
                       ? Tone::Plain
                       : worse};
  const auto size = [&](const SavedSite& site) {
    return isAboutMemory(change) ? static_cast<double>(site.bytes) : site.seconds;
  };
  if (size(*change.after) > kNoiseOfTwoRuns * size(*change.before)) return {"worse", worse};
  if (size(*change.before) > kNoiseOfTwoRuns * size(*change.after)) return {"better", Tone::Good};
  return "same";
}

Grid::Row changeRow(const SiteChange& change) {
  const auto& [before, after] = change;
  const SavedSite& site = after ? *after : *before;
  const auto figure = [&](const std::optional<SavedSite>& side) -> std::string {
    if (!side) return "none";
    return isAboutMemory(change) ? bytesText(static_cast<double>(side->bytes))
                                 : duration(side->seconds);
  };
  const bool moved = before && after && before->line != after->line;
  return {standingOf(change),
          placeText(site) + (moved ? " (was " + std::to_string(before->line) + ")" : ""),
          site.cause, figure(before) + kBecomes + figure(after), site.text};
}

Json changeJson(const SiteChange& change) {
  const auto side = [](const std::optional<SavedSite>& site) {
    return site ? Json(Json::Object{{"source", site->source},
                                    {"line", site->line},
                                    {"seconds", site->seconds},
                                    {"bytes", site->bytes}})
                : Json();
  };
  return Json::Object{{"change", standingOf(change).text},
                      {"cause", (change.after ? change.after : change.before)->cause},
                      {"before", side(change.before)},
                      {"after", side(change.after)}};
}

} // namespace

void addChanges(Report& report, const SavedProfile& before, const SavedProfile& after) {
  const std::vector<SiteChange> changes = changesBetween(before, after);
  Document& document = report.document;
  const auto pause = [](double seconds) { return seconds > 0 ? duration(seconds) : "none seen"; };
  document.add(Heading{"Before and after"});
  document.say(
      "The run: " + duration(before.seconds) + kBecomes + duration(after.seconds) +
      ". Its longest pause: " + pause(before.longestPause) + kBecomes + pause(after.longestPause) +
      ". Its largest heap: " + bytesText(static_cast<double>(before.peakBytes)) + kBecomes +
      bytesText(static_cast<double>(after.peakBytes)) + "." +
      (before.interpreter != after.interpreter ? " The baseline ran on " + before.interpreter + "."
                                               : ""));
  report.json.add("baseline", Json::Object{{"interpreter", before.interpreter},
                                           {"seconds", before.seconds},
                                           {"longest_pause", before.longestPause},
                                           {"sites", jsonArray(changes, changeJson)}});
  if (changes.empty()) return;
  Grid grid{{"change", "line", "cause", "cost", "source"}};
  for (const SiteChange& change : changes) grid.rows.push_back(changeRow(change));
  document.add(grid);
  document.say("Each side is one run, so within a factor of " + rounded(kNoiseOfTwoRuns) +
               " a cost counts as the same. One that is gone or new is too small to be listed on "
               "the other side.");
}

} // namespace luaadv
