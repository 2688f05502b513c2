#include "adversary/commands/replay/report.hpp"

#include "adversary/commands/replay/json.hpp"
#include "adversary/commands/replay/layout.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/case/writer.hpp"
#include "core/names.hpp"
#include "core/string_hash.hpp"

namespace luaadv::commands {

namespace {

std::string probesText(const Replay& replay, const std::string& text) {
  return replay.probesCounted ? text : "-";
}

void addCosts(Document& document, const Replay& replay) {
  const Costs& costs = replay.sample.costs;
  Grid grid{{"cost", "total", "per operation", "what it counts"}};
  for (std::size_t at = 0; at < kCostNames.size(); ++at) {
    const auto cost = static_cast<Cost>(at);
    if (cost != Cost::Probes || replay.probesCounted)
      grid.rows.push_back({nameOf(kCostNames, cost), grouped(costs[cost]),
                           rounded(costs.perOperation(cost)), meaningOf(cost)});
  }
  document.add(grid);
  document.say(std::string(replay.sample.finished ? "After " : "Cut short after ") +
               counted(costs.ops, "operation: ", "operations: ") +
               counted(replay.keys, "key in ", "keys in ") +
               counted(replay.sizes.array, "array slot and ", "array slots and ") +
               counted(replay.sizes.hash, "hash node.", "hash nodes."));
}

bool isFine(const Replay& replay) {
  return speedVerdict(replay.sample, replay.diagnosis.has_value()).tone == Tone::Plain;
}

void addSideBySide(Document& document, const std::vector<Replay>& replays) {
  using enum Column::Need;
  Grid grid{{"model",
             "verdict",
             {"work/op", Useful},
             {"probes/op", Useful},
             {"rehashes", Useful},
             {"ops", Detail},
             {"nodes", Detail},
             {"array", Detail},
             {"hash", Detail}}};
  for (const Replay& replay : replays) {
    const Costs& costs = replay.sample.costs;
    grid.rows.push_back({replay.model.name,
                         speedVerdict(replay.sample, replay.diagnosis.has_value()),
                         rounded(costs.perOperation(Cost::Work)),
                         probesText(replay, rounded(costs.perOperation(Cost::Probes))),
                         grouped(costs.rehashes), grouped(costs.ops), grouped(costs.nodes),
                         grouped(replay.sizes.array), grouped(replay.sizes.hash)});
  }
  document.say("The cost \"work\" counts the " + meaningOf(Cost::Work) + ", \"probes\" the " +
               meaningOf(Cost::Probes) + ", and \"nodes\" the " + meaningOf(Cost::Nodes) + ".");
  document.add(grid);
}

void addChains(Document& document, const std::vector<Replay>& replays) {
  document.add(Heading{"Chains in the hash part"});
  Grid grid{{"model",
             {"distinct keys", Column::Need::Detail},
             {"in the hash part", Column::Need::Detail},
             {"at home", Column::Need::Useful},
             "longest chain",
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
  const auto side = [](const std::optional<std::int64_t>& n) { return grouped(n.value_or(0)); };
  if (!safe.below && !safe.above) return {};
  return " The nearest n that ran fine on " + replay.model.name + ": " +
         (safe.below && safe.above ? side(safe.below) + " and " + side(safe.above)
                                   : side(safe.below ? safe.below : safe.above)) +
         ".";
}

template <class Test>
std::string modelsWhere(const std::vector<Replay>& replays, Test holds) {
  std::vector<std::string> names;
  for (const Replay& replay : replays)
    if (holds(replay))
      names.push_back(replays.size() == 1 ? rulesLabel(replay.model.rules) : replay.model.name);
  return joined(names, ", ");
}

/// The answer, then one paragraph for each cause, with the numbers of the model that
/// `leadingReplays` picks.
Document verdictsOn(const std::string& subject, const std::vector<Replay>& replays) {
  const std::string slow =
      modelsWhere(replays, [](const Replay& one) { return one.diagnosis.has_value(); });
  const std::string fine = modelsWhere(replays, isFine);
  Document document;
  if (!slow.empty())
    document.answer = {"Slow on " + slow + ": " + subject + ".", Tone::Bad};
  else if (std::ranges::all_of(replays, isFine))
    document.answer = {"Nothing is slow here: " + subject + ", on " +
                           (replays.size() == 1 ? fine : "every model") + ".",
                       Tone::Good};

  for (const std::size_t at : leadingReplays(replays)) {
    const Diagnosis& diagnosis = *replays[at].diagnosis;
    const std::string& leader = replays[at].model.name;
    const std::string alike = modelsWhere(replays, [&](const Replay& other) {
      return other.model.name != leader && other.diagnosis &&
             other.diagnosis->cause == diagnosis.cause;
    });
    document.say(
        (replays.size() == 1
             ? ""
             : "On " + leader + (alike.empty() ? "" : ", and likewise on " + alike) + ": ") +
        diagnosis.explanation + " " + diagnosis.remedy +
        (diagnosis.safeN ? safeText(replays[at], *diagnosis.safeN) : ""));
  }
  if (!fine.empty() && document.answer.tone != Tone::Good)
    document.say((slow.empty() ? "Not slow on: " : "Free of it: ") + fine + ".");
  return document;
}

void addLists(Document& document, const Replay& replay, ReplayOptions options) {
  if (options.allEvents && replay.events) {
    Grid grid{{"operation",
               "array",
               "hash",
               {"keys moved", Column::Need::Useful},
               {"array read", Column::Need::Useful}}};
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

/// `remark` stands between the verdicts and the figures.
Report reportOnReplays(const std::string& subject, const std::string& remark,
                       const std::vector<Replay>& replays, ReplayOptions options) {
  const Replay& first = replays[0];
  Report report{verdictsOn(subject, replays), oneOrAll(replays, replayJson)};
  for (const Replay& replay : replays)
    report.verdict.answer(
        {replay.model.name},
        replayAnswer(replay.sample.finished || replay.diagnosis, replay.sample.costs.ops));
  if (!remark.empty()) report.document.say(remark);
  report.document.add(Heading{"Costs, counted on the model"});
  if (replays.size() == 1)
    addCosts(report.document, first);
  else
    addSideBySide(report.document, replays);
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

} // namespace

Report replayReport(const std::string& subject, const std::vector<Replay>& replays,
                    ReplayOptions options) {
  const auto n = static_cast<std::uint64_t>(replays[0].sample.n);
  return reportOnReplays(subject + (n > 0 ? " with n = " + grouped(n) : ""), {}, replays, options);
}

Report keysReport(const std::string& subject, const KeyFile& file,
                  const std::vector<Replay>& replays, ReplayOptions options) {
  const bool strings = file.keys[0].kind == Kind::String;
  std::string text = "Read " + counted(file.keys.size(), "key as ", "keys as ") +
                     (strings ? "strings." : "numbers.");
  const KeyLayout& layout = file.layout;
  if (layout.rowsAbove > 0)
    text += " Skipped " + counted(layout.rowsAbove, "row", "rows") + " of titles or notes.";
  text += layout.header ? " Line " + std::to_string(layout.firstLine) + ", " +
                              luaString(layout.header->substr(0, 40)) + ", was taken for a header."
                        : " No line was taken for a header.";
  if (layout.separator == '\n' && strings &&
      file.strings.text(file.keys[0]).find_first_of(",;\t|") != std::string::npos)
    text += " Each whole line was taken for a key; --column picks a part of it.";
  if (file.totalLine)
    text += " Line " + std::to_string(*file.totalLine) + " was taken for a total.";
  if (file.emptyCells > 0)
    text += " Skipped " + counted(file.emptyCells, "empty cell.", "empty cells.");
  const auto isExact = [](const Replay& replay) { return !hasSeed(replay.model.rules.stringHash); };
  if (strings && !std::ranges::all_of(replays, isExact))
    text += " From 5.2 on, Lua seeds its string hash anew in each process, so there these figures "
            "are typical, not exact.";
  Report report = reportOnReplays("inserting the keys of " + subject, text, replays, options);
  report.json.add("key_type", strings ? "string" : "number");
  report.json.add("header", layout.header);
  report.json.add("header_line", layout.header ? Json(layout.firstLine) : Json());
  report.json.add("total_line", file.totalLine);
  report.json.add("skipped_rows", layout.rowsAbove);
  report.json.add("separator",
                  layout.separator == '\n' ? Json() : Json(std::string(1, layout.separator)));
  report.json.add("column", layout.column + 1);
  return report;
}

} // namespace luaadv::commands
