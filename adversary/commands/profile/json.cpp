#include "adversary/commands/profile/json.hpp"

#include "core/names.hpp"

namespace luaadv {
namespace {

Json sizeOrNull(std::uint32_t size) { return size == 0 ? Json() : Json(size); }

Json siteJson(const Site& site) {
  Json json = Json::Object{
      {"source", site.source},
      {"line", site.line},
      {"cause", nameOf(site.cause)},
      {"severity", nameOf(kSeverityNames, site.severity)},
      {"share", site.share},
      {"seconds", site.seconds},
      {"longest_pause", site.longestPause},
      {"explanation", site.evidence},
      {"advice", site.advice.empty() ? Json() : Json(site.advice)},
      {"nodes", sizeOrNull(site.table.nodes)},
      {"slots", sizeOrNull(site.table.slots)},
      {"keys", site.table.hashKeys},
      {"safe_keys", site.safeKeys.below ? Json(Json::Object{{"below", site.safeKeys.below},
                                                            {"above", site.safeKeys.above}})
                                        : Json()},
      {"free_on", site.freeOn ? jsonArray(*site.freeOn, std::identity{}) : Json()}};
  if (site.growth) json.add("growth", site.growth->text());
  return json;
}

} // namespace

Json profileJson(const ProgramDiagnosis& diagnosis) {
  const std::optional<ProgramEnd>& end = diagnosis.run.end;
  const auto numberIf = [&](ProgramEnd::How how) {
    return end && end->how == how ? Json(end->number) : Json();
  };
  return Json::Object{
      {"slow", diagnosis.verdict() == ProfileVerdict::Slow},
      {"verdict", nameOf(kProfileVerdictNames, diagnosis.verdict())},
      {"sites", jsonArray(diagnosis.sites, siteJson)},
      {"interpreter", diagnosis.version},
      {"seconds", diagnosis.seconds},
      {"unwatched_share", (diagnosis.outsideSeconds + diagnosis.hookedSeconds) / diagnosis.seconds},
      {"compiler_off_share", diagnosis.compilerOffShare},
      {"status", numberIf(ProgramEnd::How::Exited)},
      {"signal", numberIf(ProgramEnd::How::Killed)},
      {"stopped", end && end->how == ProgramEnd::How::Stopped}};
}

} // namespace luaadv
