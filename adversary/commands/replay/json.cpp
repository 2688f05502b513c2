#include "adversary/commands/replay/json.hpp"

#include "adversary/present/report.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

Json keyJson(Value key, const StringPool& strings) {
  if (key.kind == Kind::Integer) return key.asInteger();
  if (key.kind == Kind::Boolean) return key.bits != 0;
  if (key.kind == Kind::String) return std::string(strings.text(key));
  return key.asDouble();
}

Json safeJson(const SafeSizes& safe) {
  return Json::Object{{"below", safe.below}, {"above", safe.above}};
}

Json diagnosisJson(const Diagnosis& diagnosis, const RehashSummary& summary) {
  Json json = Json::Object{{"mechanism", causeName(diagnosis.cause)},
                           {"explanation", diagnosis.explanation},
                           {"remedy", diagnosis.remedy}};
  if (diagnosis.cause == Cause::FullHash) {
    const RehashSummary::Events& events = summary[diagnosis.cause];
    json.add("ops_between_rehashes", events.gap());
    json.add("nodes_per_rehash", events.largest.after.hash);
    json.add("keys_moved_per_rehash", events.largest.movedKeys);
    json.add("safe_keys", safeJson(diagnosis.safeKeys));
  }
  if (diagnosis.safeN) json.add("safe_n", safeJson(*diagnosis.safeN));
  return json;
}

Json chainsJson(const ChainStats& chains) {
  Json lengths = Json::Object{};
  for (const auto& [length, count] : chains.chainsByLength)
    lengths.add(std::to_string(length), count);
  return Json::Object{{"keys", chains.keys},
                      {"longest", chains.longest()},
                      {"share_at_home", chains.shareAtHome()},
                      {"mean_search", chains.meanSearch()},
                      {"by_length", lengths}};
}

} // namespace

Answer replayAnswer(bool isSettled, std::uint64_t operations) {
  if (!isSettled) return Answer::open(kOutOfTime);
  if (operations > 0) return Answer::passed();
  return Answer::open("a case that makes no operation is no evidence. If it is a recording, the "
                      "program went around the proxy; `profile` needs none");
}

Json replayJson(const Replay& replay) {
  Json json = Json::Object{{"model", replay.model.name},
                           {"n", replay.sample.n == 0 ? Json() : Json(replay.sample.n)}};
  const Json costs = costsJson(replay.sample.costs);
  for (const auto& [name, value] : costs.fields())
    json.add(name, name == "probes" && !replay.probesCounted ? Json() : value);
  json.add("array", replay.sizes.array);
  json.add("hash", replay.sizes.hash);
  json.add("keys", replay.keys);
  json.add("finished", replay.sample.finished);
  json.add("slow",
           replay.diagnosis ? diagnosisJson(*replay.diagnosis, replay.sample.summary) : Json());
  if (replay.chains) json.add("chains", chainsJson(*replay.chains));
  const auto eventJson = [](const TimedRehash& event) {
    return Json::Array{event.op, event.rehash.after.array, event.rehash.after.hash,
                       event.rehash.arrayRead ? 1 : 0};
  };
  json.add("events", replay.events ? jsonArray(*replay.events, eventJson) : Json());
  json.add("order", replay.contents ? jsonArray(replay.contents->table.keys(),
                                                [&](Value key) {
                                                  return keyJson(key, replay.contents->strings);
                                                })
                                    : Json());
  return json;
}

} // namespace luaadv::commands
