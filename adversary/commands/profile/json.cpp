#include "adversary/commands/profile/json.hpp"

#include "core/names.hpp"

namespace luaadv::commands {
namespace {

Json sizeOrNull(std::uint64_t size) { return size == 0 ? Json() : Json(size); }
Json textOrNull(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json callerJson(const Caller& caller) {
  return Json::Object{{"source", caller.source}, {"line", caller.line}, {"share", caller.share}};
}

Json pauseJson(const ProgramPause& pause) {
  return Json::Object{{"seconds", pause.seconds},
                      {"source", pause.source},
                      {"line", pause.line},
                      {"cause", causeName(pause.cause)},
                      {"table", textOrNull(pause.table)},
                      {"function", textOrNull(pause.function)}};
}

Json growingJson(const GrowingTable& table) {
  return Json::Object{{"table", textOrNull(table.table)},
                      {"source", table.source},
                      {"line", table.line},
                      {"keys", table.keys},
                      {"bytes", table.bytes}};
}

Json siteJson(const Site& site) {
  Json json = Json::Object{
      {"source", site.source},
      {"line", site.line},
      {"last_line", site.lastLine},
      {"cause", causeName(site.cause)},
      {"table", textOrNull(site.table.name)},
      {"function", textOrNull(site.function)},
      {"callers", jsonArray(site.callers, callerJson)},
      {"severity", nameOf(kSeverityNames, site.severity)},
      {"share", site.share},
      {"seconds", site.seconds},
      {"longest_pause", site.longestPause},
      {"explanation", site.evidence},
      {"advice", textOrNull(site.advice)},
      {"nodes", sizeOrNull(site.table.nodes)},
      {"slots", sizeOrNull(site.table.slots)},
      {"keys", site.table.hashKeys},
      {"length", sizeOrNull(site.table.length)},
      {"bytes", sizeOrNull(site.table.bytes)},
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
  return Json::Object{{"slow", diagnosis.verdict() == ProfileVerdict::Slow},
                      {"verdict", nameOf(kProfileVerdictNames, diagnosis.verdict())},
                      {"sites", jsonArray(diagnosis.sites, siteJson)},
                      {"pauses", jsonArray(diagnosis.pauses, pauseJson)},
                      {"growing", jsonArray(diagnosis.growing, growingJson)},
                      {"interpreter", diagnosis.version},
                      {"seconds", diagnosis.seconds},
                      {"unwatched_share", diagnosis.unwatchedSeconds() / diagnosis.seconds},
                      {"compiler_off_share", diagnosis.compilerOffShare},
                      {"status", numberIf(ProgramEnd::How::Exited)},
                      {"signal", numberIf(ProgramEnd::How::Killed)},
                      {"stopped", end && end->how == ProgramEnd::How::Stopped}};
}

} // namespace luaadv::commands
