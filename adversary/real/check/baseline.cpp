#include "adversary/real/check/baseline.hpp"

#include "adversary/analysis/estimate_text.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/ranges.hpp"
#include "adversary/support/stored_format.hpp"
#include "core/names.hpp"

namespace luaadv::real {
namespace {

constexpr StoredFormat kFormat{"lua-adversary baseline", 1, "check --save"};

Json spreadJson(Spread spread) { return Json::Array{spread.least, spread.most}; }

Spread spreadFrom(const Json& json) {
  if (json.items().size() != 2) throw InputError("a range of counts does not have two ends");
  return {json.items()[0].count(), json.items()[1].count()};
}

Json countedJson(const CountedLadder& ladder) {
  return jsonArray(ladder.sizes, [](const auto& entry) {
    return Json::Object{{"n", entry.first},
                        {"by_seed", jsonArray(entry.second.bySeed, std::identity())}};
  });
}

CountedLadder countedFrom(const Json& measurement, std::string_view field) {
  CountedLadder ladder;
  if (!measurement.has(field)) return ladder;
  for (const Json& size : measurement[field].items()) {
    if (size["by_seed"].items().empty()) throw InputError("a size has no count");
    ladder.sizes[static_cast<std::int64_t>(size["n"].count())].bySeed =
        mapped(size["by_seed"].items(), &Json::count);
  }
  return ladder;
}

Measurement measurementFrom(const Json& json) {
  Measurement measurement{json["name"].string(), json["digest"].string()};
  if (!json["failure"].isNull()) measurement.failure = json["failure"].string();
  if (json.has("cut_short") && !json["cut_short"].isNull())
    measurement.cutShort = json["cut_short"].string();
  measurement.listed = !json.has("listed") || json["listed"].truth();
  measurement.stringKeys = json["string_keys"].truth();
  for (const Json& rung : json["counts"].items())
    measurement.counts.push_back({static_cast<std::int64_t>(rung["n"].count()), rung["ops"].count(),
                                  spreadFrom(rung["rehashes"]), spreadFrom(rung["nodes"]),
                                  spreadFrom(rung["peak_bytes"])});
  for (const Json& rung : json["times"].items()) {
    RunConditions conditions;
    if (rung.has("touched_bytes")) conditions.touchedBytes = rung["touched_bytes"].count();
    if (rung.has("pace")) conditions.pace = rung["pace"].number();
    measurement.times.push_back({static_cast<std::int64_t>(rung["n"].count()), rung["ops"].count(),
                                 rung["seconds"].number(), rung["bytes"].count(), conditions});
  }
  measurement.controlSeconds = json["control_seconds"].number();
  if (!json["matches_model"].isNull()) measurement.matchesModel = json["matches_model"].truth();
  if (json.has("model_counts"))
    for (const Json& rung : json["model_counts"].items())
      measurement.modelled.push_back({static_cast<std::int64_t>(rung["n"].count()),
                                      rung["ops"].count(), rung["work"].count(),
                                      rung["probes"].count()});
  if (measurement.modelled.empty() && !json["model_growth"].isNull())
    measurement.savedModelGrowth = Growth::parse(json["model_growth"].string());
  if (json.has("numbers"))
    measurement.numbers = parseName<Numbers>(kNumbersNames, json["numbers"].string(), "width");
  measurement.instructions = countedFrom(json, "counted_instructions");
  measurement.weights = countedFrom(json, "counted_bytes");
  if (!measurement.failure && measurement.times.empty())
    throw InputError("the case " + measurement.name + " has no times");
  return measurement;
}

} // namespace

Json measurementJson(const Measurement& measurement) {
  const auto countJson = [](const CountRung& rung) {
    return Json::Object{{"n", rung.n},
                        {"ops", rung.ops},
                        {"rehashes", spreadJson(rung.rehashes)},
                        {"nodes", spreadJson(rung.nodes)},
                        {"peak_bytes", spreadJson(rung.peakBytes)}};
  };
  const auto timeJson = [](const TimeRung& rung) {
    Json json = Json::Object{
        {"n", rung.n}, {"ops", rung.ops}, {"seconds", rung.seconds}, {"bytes", rung.bytes}};
    if (const auto bytes = rung.conditions.touchedBytes) json.add("touched_bytes", *bytes);
    if (const auto pace = rung.conditions.pace) json.add("pace", *pace);
    return json;
  };
  const auto modelJson = [](const ModelRung& rung) {
    return Json::Object{
        {"n", rung.n}, {"ops", rung.ops}, {"work", rung.work}, {"probes", rung.probes}};
  };
  const auto [source, estimate] = measurement.reading();
  const bool hasModel = !measurement.modelled.empty() || measurement.savedModelGrowth;
  return Json::Object{
      {"name", measurement.name},
      {"growth", estimate.growth.text()},
      {"growth_from", nameOf(kSourceNames, source)},
      {"growth_basis", basisJson(estimate)},
      {"ops_growth", measurement.operationsGrowth().text()},
      {"digest", measurement.digest},
      {"failure", measurement.failure},
      {"cut_short", measurement.cutShort},
      {"listed", measurement.listed},
      {"string_keys", measurement.stringKeys},
      {"counts", jsonArray(measurement.counts, countJson)},
      {"times", jsonArray(measurement.times, timeJson)},
      {"control_seconds", measurement.controlSeconds},
      {"matches_model", measurement.matchesModel},
      {"model_growth", hasModel ? Json(measurement.by(Source::Model).growth.text()) : Json()},
      {"model_counts", jsonArray(measurement.modelled, modelJson)},
      {"numbers", nameOf(kNumbersNames, measurement.numbers)},
      {"counted_instructions", countedJson(measurement.instructions)},
      {"counted_bytes", countedJson(measurement.weights)}};
}

std::string baselineText(Survey survey) {
  std::erase_if(survey.cases, [](const Measurement& one) { return !one.isComplete(); });
  const auto& [conditions, weighing, ballast] = survey.method;
  return Json(Json::Object{
                  {"format", kFormat.name},
                  {"version", kFormat.version},
                  {"interpreter", survey.interpreter},
                  {"counted_with", jsonArray(conditions, std::identity())},
                  {"weighed_as", weighing ? Json(nameOf(kWeighingNames, *weighing)) : Json()},
                  {"ballast", nameOf(kBallastNames, ballast)},
                  {"cases", jsonArray(survey.cases, measurementJson)},
                  {"stamp", std::string(kStamp)}})
      .text();
}

Survey parseBaseline(std::string text) {
  const Json json = kFormat.parse(std::move(text));
  Survey survey{json["interpreter"].string(), {}};
  for (const Json& one : json["cases"].items()) survey.cases.push_back(measurementFrom(one));
  if (json.has("counted_with"))
    survey.method.conditions = mapped(json["counted_with"].items(), &Json::string);
  if (json.has("weighed_as") && !json["weighed_as"].isNull())
    survey.method.weighing =
        parseName<Weighing>(kWeighingNames, json["weighed_as"].string(), "way to weigh");
  if (json.has("ballast"))
    survey.method.ballast = parseName<Ballast>(kBallastNames, json["ballast"].string(), "ballast");
  else if (!survey.method.conditions.empty())
    survey.method.ballast = Ballast::Bytes;
  return survey;
}

} // namespace luaadv::real
