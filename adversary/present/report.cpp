#include "adversary/present/report.hpp"

#include "adversary/support/format.hpp"
#include "core/models.hpp"
#include "core/names.hpp"

namespace luaadv::present {

Json rulesJson(const Rules& rules) {
  Json json = Json::Object{};
  for (const RuleSpec& spec : ruleSpecs())
    if (const std::string value = spec.print(rules); !value.empty()) json.add(spec.name, value);
  return json;
}

Report reportOn(const Game& game, Phrase answer) {
  return {{std::move(answer)},
          Json::Object{{"model", describeRules(game.rules)},
                       {"space", nameOf(kSpaceNames, game.space)},
                       {"cost_name", nameOf(kCostNames, game.cost)}}};
}

Json costsJson(const Costs& costs) {
  Json json = Json::Object{{"ops", costs.ops}};
  for (std::size_t cost = 0; cost < kCostNames.size(); ++cost)
    json.add(std::string(kCostNames[cost]), costs[static_cast<Cost>(cost)]);
  return json;
}

Json ladderJson(const CountLadder& ladder) {
  return jsonArray(ladder.rungs, [](const Sample& rung) {
    Json json = costsJson(rung.costs);
    json.add("n", rung.n);
    return json;
  });
}

Grid ladderGrid(const CountLadder& ladder, Cost cost) {
  Grid grid{{"n",
             {"operations", Column::Need::Useful},
             {"rehashes", Column::Need::Detail},
             nameOf(kCostNames, cost),
             "per operation"}};
  for (const Sample& rung : ladder.rungs)
    grid.rows.push_back({grouped(rung.n), grouped(rung.costs.ops), grouped(rung.costs.rehashes),
                         grouped(rung.costs[cost]), rounded(rung.costs.perOperation(cost))});
  return grid;
}

Series perOperationSeries(std::string name, const std::vector<Sample>& samples, Cost cost) {
  Series series{std::move(name)};
  for (const Sample& sample : samples)
    series.points.push_back({static_cast<double>(sample.n), sample.costs.perOperation(cost)});
  return series;
}

Plot perOperationPlot(const std::string& costName) {
  return {"Cost per operation against n",
          {"n", Axis::Scale::Log},
          {costName + " per operation", Axis::Scale::Log}};
}

Series rehashSeries(std::string name, const std::vector<std::uint64_t>& rehashOps,
                    std::uint64_t operations) {
  Series series{std::move(name), {{0, 0}}, Series::Stroke::Line};
  const std::size_t stride = rehashOps.size() / 200 + 1;
  for (std::size_t at = stride - 1; at < rehashOps.size(); at += stride) {
    const auto op = static_cast<double>(rehashOps[at]);
    series.points.push_back({op, series.points.back().y});
    series.points.push_back({op, static_cast<double>(at + 1)});
  }
  series.points.push_back({static_cast<double>(operations), static_cast<double>(rehashOps.size())});
  return series;
}

Plot rehashesOverTimePlot() { return {"Rehashes over time", {"operations"}, {"rehashes so far"}}; }

std::string codeOf(const std::string& caseText, std::size_t most) {
  std::string code;
  std::size_t lines = 0;
  for (const std::string& line : splitText(caseText, '\n'))
    if (!line.starts_with("--") && ++lines <= most) code += line + "\n";
  return lines > most ? code + "-- and " + counted(lines - most, "more line", "more lines") + "\n"
                      : code;
}

void addCase(Document& document, const SavedCase& saved, std::size_t terminalLines) {
  constexpr std::size_t kPageLines = 2000;
  if (!saved.file) {
    document.add(Listing{codeOf(saved.text, SIZE_MAX)});
    return;
  }
  if (terminalLines > 0)
    document.add(Listing{codeOf(saved.text, terminalLines)}, Document::Medium::Terminal);
  document.add(Listing{codeOf(saved.text, kPageLines)}, Document::Medium::Page);
  document.say("Written to " + *saved.file);
}

} // namespace luaadv::present
