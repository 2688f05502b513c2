#include "adversary/commands/replay/report.hpp"

#include "adversary/commands/replay/layout.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"

#include <cmath>

namespace luaadv {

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

Json diagnosisJson(const Diagnosis& diagnosis, const Profile& profile) {
  Json json = Json::Object{{"mechanism", nameOf(kMechanismNames, diagnosis.mechanism)},
                           {"explanation", diagnosis.explanation},
                           {"remedy", diagnosis.remedy}};
  if (diagnosis.mechanism == Mechanism::FullHash) {
    const Profile::Events& events = profile[diagnosis.mechanism];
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
           replay.diagnosis ? diagnosisJson(*replay.diagnosis, replay.sample.profile) : Json());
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

std::string probesText(const Replay& replay, const std::string& text) {
  return replay.probesCounted ? text : "-";
}

void addCosts(Document& document, const Replay& replay) {
  const Costs& costs = replay.sample.costs;
  Grid grid{{"cost", "total", "per operation"}};
  for (std::size_t at = 0; at < kCostNames.size(); ++at) {
    const auto cost = static_cast<Cost>(at);
    if (cost != Cost::Probes || replay.probesCounted)
      grid.rows.push_back(
          {nameOf(kCostNames, cost), grouped(costs[cost]), rounded(costs.perOperation(cost))});
  }
  document.add(grid);
  document.say(std::string(replay.sample.finished ? "After " : "Cut short after ") +
               counted(costs.ops, "operation: ", "operations: ") +
               counted(replay.keys, "key in ", "keys in ") +
               counted(replay.sizes.array, "array slot and ", "array slots and ") +
               counted(replay.sizes.hash, "hash node.", "hash nodes."));
}

Grid sideBySide(const std::vector<Replay>& replays) {
  Grid grid{{"model", "operations", "rehashes", "nodes", "work/op", "probes/op", "array", "hash",
             "verdict"}};
  for (const Replay& replay : replays) {
    const Costs& costs = replay.sample.costs;
    grid.rows.push_back({replay.model.name, grouped(costs.ops), grouped(costs.rehashes),
                         grouped(costs.nodes), rounded(costs.perOperation(Cost::Work)),
                         probesText(replay, rounded(costs.perOperation(Cost::Probes))),
                         grouped(replay.sizes.array), grouped(replay.sizes.hash),
                         std::string(replay.diagnosis ? "slow" : "fine") +
                             (replay.sample.finished ? "" : ", cut short")});
  }
  return grid;
}

void addChains(Document& document, const std::vector<Replay>& replays) {
  document.add(Heading{"Chains in the hash part"});
  Grid grid{{"model", "distinct keys", "in the hash part", "at home", "longest chain",
             "nodes per lookup"}};
  for (const Replay& replay : replays)
    if (const auto& chains = replay.chains)
      grid.rows.push_back({replay.model.name, grouped(replay.keys), grouped(chains->keys),
                           rounded(100 * chains->shareAtHome()) + "%", grouped(chains->longest()),
                           rounded(chains->meanSearch())});
  document.add(grid);
  const auto& chains = replays[0].chains;
  if (replays.size() > 1 || !chains || chains->keys == 0) return;
  std::map<std::uint32_t, std::uint64_t> bands;
  for (const auto& [length, count] : chains->chainsByLength)
    bands[length < 8 ? length : std::bit_floor(length)] += count;
  Grid lengths{{"chain length", "chains"}};
  for (const auto& [from, count] : bands)
    lengths.rows.push_back(
        {grouped(from) + (from < 8 ? "" : " to " + grouped(2ULL * from - 1)), grouped(count)});
  document.add(lengths);
}

std::string safeText(const Replay& replay, const SafeSizes& safe) {
  const auto side = [](const std::optional<std::int64_t>& n) {
    return grouped(static_cast<std::uint64_t>(n.value_or(0)));
  };
  if (!safe.below && !safe.above) return {};
  return " The nearest n that ran fine on " + replay.model.name + ": " +
         (safe.below && safe.above ? side(safe.below) + " and " + side(safe.above)
                                   : side(safe.below ? safe.below : safe.above)) +
         ".";
}

/// One paragraph for each mechanism, with the numbers of the model that `leadingReplays` picks.
void addVerdicts(Document& document, const std::vector<Replay>& replays) {
  const auto modelsWhere = [&](const auto& holds) {
    std::vector<std::string> names;
    for (const Replay& replay : replays)
      if (holds(replay)) names.push_back(replay.model.name);
    return listOf(names, std::identity{});
  };
  const std::vector<std::size_t> leading = leadingReplays(replays);
  for (const std::size_t at : leading) {
    const auto& diagnosis = replays[at].diagnosis;
    if (!diagnosis) continue;
    const std::string slow = modelsWhere([&](const Replay& other) {
      return other.diagnosis && other.diagnosis->mechanism == diagnosis->mechanism;
    });
    document.say("Slow on " + slow +
                 (slow == replays[at].model.name ? ". " : ". On " + replays[at].model.name + ": ") +
                 diagnosis->explanation + " " + diagnosis->remedy +
                 (diagnosis->safeN ? safeText(replays[at], *diagnosis->safeN) : ""));
  }
  const std::string fine =
      modelsWhere([](const Replay& replay) { return !replay.diagnosis && replay.sample.finished; });
  if (!fine.empty())
    document.say(leading.empty() ? "Nothing is slow here." : "Free of it: " + fine + ".");
}

void addLists(Document& document, const Replay& replay, ReplayOptions options) {
  if (options.allEvents && replay.events) {
    Grid grid{{"operation", "array", "hash", "keys moved", "array read"}};
    for (const auto& [op, rehash] : *replay.events)
      grid.rows.push_back({grouped(op), grouped(rehash.after.array), grouped(rehash.after.hash),
                           grouped(rehash.movedKeys), rehash.arrayRead ? "yes" : "no"});
    document.add(Heading{"Rehashes on " + replay.model.name});
    document.add(std::move(grid));
  }
  if (options.anyContents && replay.contents) {
    document.add(Heading{"Layout on " + replay.model.name});
    document.add(Listing{layoutText(*replay.contents)});
  }
}

} // namespace

Report replayReport(const std::string& subject, const std::vector<Replay>& replays,
                    ReplayOptions options) {
  const Replay& first = replays[0];
  const bool single = replays.size() == 1;
  Report report{
      {subject +
       (first.sample.n > 0 ? " with n = " + grouped(static_cast<std::uint64_t>(first.sample.n))
                           : "") +
       ", measured on " + (single ? "model " + first.model.name : "every model")},
      single ? replayJson(first) : Json::Object{{"models", jsonArray(replays, replayJson)}}};
  if (single)
    addCosts(report.document, first);
  else
    report.document.add(sideBySide(replays));
  addVerdicts(report.document, replays);
  if (first.chains) addChains(report.document, replays);
  Plot overTime = rehashesOverTimePlot();
  for (const Replay& replay : replays) {
    addLists(report.document, replay, options);
    if (!replay.events) continue;
    std::vector<std::uint64_t> ops;
    for (const TimedRehash& event : *replay.events) ops.push_back(event.op);
    overTime.series.push_back(rehashSeries(replay.model.name, ops, replay.sample.costs.ops));
  }
  if (!overTime.series.empty()) report.document.add(overTime);
  return report;
}

void addKeyFile(Report& report, const KeyFile& file) {
  const bool strings = file.keys[0].kind == Kind::String;
  std::string text = "Read " + counted(file.keys.size(), "key as ", "keys as ") +
                     (strings ? "strings." : "numbers.");
  if (file.header)
    text +=
        " The first line, " + luaString(file.header->substr(0, 40)) + ", was taken for a header.";
  if (file.emptyCells > 0)
    text += " Skipped " + counted(file.emptyCells, "empty cell.", "empty cells.");
  if (strings)
    text +=
        " Lua seeds its string hash anew in each process, so these figures are typical, not exact.";
  report.document.blocks.insert(report.document.blocks.begin(), {Paragraph{text}});
  report.json.add("key_type", strings ? "string" : "number");
}

} // namespace luaadv
