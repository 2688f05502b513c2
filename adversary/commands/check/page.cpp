#include "adversary/commands/check/report.hpp"
#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

std::string beforeAndAfter(const std::string& before, const std::string& now) {
  return before == now ? now : before + kBecomes + now;
}

Phrase amountCell(const CheckedCase& one, Measure measure, std::uint64_t before,
                  std::uint64_t now) {
  return {beforeAndAfter(grouped(before), grouped(now)),
          toneOfChanges(one, [&](const CostChange& change) {
            return change.aspect == CostChange::Aspect::Amount && change.measure == measure;
          })};
}

Phrase growthCell(const CheckedCase& one, const Measurement& before) {
  return {beforeAndAfter(before.growth().text(), one.now.growth().text()),
          toneOfChanges(one, [](const CostChange& change) {
            return change.aspect != CostChange::Aspect::Amount;
          })};
}

Grid::Row beforeAndAfterRow(const CheckedCase& one, std::size_t columns) {
  const Measurement& now = one.now;
  Grid::Row row = {now.name, resultOf(one)};
  if (const auto& before = one.before) {
    row.push_back(growthCell(one, *before));
    const auto counts = commonTop(before->counts, now.counts);
    const auto times = commonTop(before->times, now.times);
    if (counts) {
      row.emplace_back(grouped(counts->first.n));
      for (const auto& [measure, field, trifle] : kCountMeasures)
        row.push_back(
            amountCell(one, measure, (counts->first.*field).most, (counts->second.*field).most));
    } else if (times) {
      row.insert(row.end(),
                 {grouped(times->first.n), "-", "-",
                  times->second.bytes == 0
                      ? Phrase("-")
                      : amountCell(one, Measure::Bytes, times->first.bytes, times->second.bytes)});
    }
    if (times) row.push_back(timeCell(one, counts ? counts->first.n : times->first.n));
  }
  row.resize(columns, "-");
  return row;
}

std::string axisOf(Measure measure, const Measurement& measured) {
  if (measure == Measure::Rehashes) return "rehashes";
  const bool isAgainstN = !measured.listed || measure == Measure::Instructions ||
                          (measure == Measure::Bytes && !measured.weights.sizes.empty());
  return (measure == Measure::Time ? "ns" : nameOf(kMeasureNames, measure)) +
         (isAgainstN ? " per unit of n" : " per op");
}

std::vector<PlotPoint> pointsOf(const Measurement& measured, Measure measure) {
  std::vector<PlotPoint> points;
  const auto add = [&](std::int64_t n, auto total, std::uint64_t ops) {
    points.push_back(
        {static_cast<double>(n), static_cast<double>(total) / static_cast<double>(ops)});
  };
  for (const TimeRung& rung : measured.times) {
    if (measure == Measure::Time) add(rung.n, 1e9 * rung.seconds, rung.ops);
    if (measure == Measure::Bytes && measured.weights.sizes.empty())
      add(rung.n, rung.bytes, rung.ops);
  }
  for (const CountRung& rung : measured.counts) {
    if (measure == Measure::Rehashes) add(rung.n, rung.rehashes.most, 1);
    if (measure == Measure::Nodes) add(rung.n, rung.nodes.most, rung.ops);
    if (measure == Measure::PeakBytes) add(rung.n, rung.peakBytes.most, rung.ops);
  }
  if (measure == Measure::Work)
    for (const ModelRung& rung : measured.modelled) add(rung.n, rung.work + rung.probes, rung.ops);
  if (measure == Measure::Instructions || measure == Measure::Bytes)
    for (const auto& [n, size] :
         (measure == Measure::Bytes ? measured.weights : measured.instructions).sizes)
      add(n, size.mean(), static_cast<std::uint64_t>(n));
  return points;
}

/// Plots the measure that decided the case's result, or else the one that gave its growth.
std::optional<Plot> plotOf(const CheckedCase& one) {
  constexpr std::array kBySource = {Measure::Work, Measure::Nodes, Measure::Instructions,
                                    Measure::Time, Measure::Time};
  const std::vector<CostChange> changes = wholeOf(one).changes;
  const auto deciding = std::ranges::max_element(changes, {}, &CostChange::effect);
  const Measure measure = deciding != changes.end() && deciding->effect >= Effect::Better
                              ? deciding->measure
                              : kBySource.at(static_cast<std::size_t>(one.now.reading().source));
  const bool inBytes = measure == Measure::PeakBytes || measure == Measure::Bytes;
  Plot plot{one.now.name,
            {"n", Axis::Scale::Log},
            {axisOf(measure, one.now), inBytes ? Axis::Scale::Linear : Axis::Scale::Log},
            {{"this build", pointsOf(one.now, measure)}}};
  if (plot.series[0].points.empty()) return std::nullopt;
  if (one.before)
    plot.series.push_back({"baseline", pointsOf(*one.before, measure), Series::Stroke::Dashes});
  return plot;
}

} // namespace

Tone toneOfChanges(const CheckedCase& one, const std::function<bool(const CostChange&)>& concerns) {
  Effect most = Effect::None;
  for (const CostChange& change : wholeOf(one).changes)
    if (concerns(change)) most = std::max(most, change.effect);
  return toneOf(most);
}

Phrase timeCell(const CheckedCase& one, std::int64_t rowSize) {
  std::vector<TimeRung> now = one.now.times;
  std::int64_t most = std::max(rowSize, now.empty() ? 0 : now[0].n);
  if (one.before && !one.before->times.empty()) most = std::max(most, one.before->times[0].n);
  std::erase_if(now, [&](const TimeRung& rung) { return rung.n > most; });
  const auto times = commonTop(one.before ? one.before->times : now, now);
  if (!times) return "-";
  const auto& [old, fresh] = *times;
  return (one.before ? rounded(1000 * old.seconds) + kBecomes : "") +
         rounded(1000 * fresh.seconds) + (old.n == rowSize ? "" : " at " + grouped(old.n));
}

Grid beforeAndAfterGrid(const std::vector<CheckedCase>& cases) {
  const bool watched = std::ranges::any_of(cases, [](const CheckedCase& one) {
    return one.before && commonTop(one.before->counts, one.now.counts);
  });
  Grid grid{{"case", "result", "growth", "n", "rehashes", "nodes", watched ? "peak bytes" : "bytes",
             "CPU ms"}};
  for (const CheckedCase& one : cases)
    grid.rows.push_back(beforeAndAfterRow(one, grid.columns.size()));
  return grid;
}

void addCaseCards(Document& document, const std::vector<CheckedCase>& cases) {
  Cards failing;
  Cards others;
  for (const CheckedCase& one : cases) {
    const Estimate estimate = one.now.estimate();
    Card card{one.now.name, resultOf(one), notesOn(one), plotOf(one)};
    if (card.notes.empty() && !estimate.growth.aboveLinear()) continue;
    if (standingOf(one) == Standing::Ok)
      card.standing = "Growth: " + estimateText(estimate);
    else if (!one.now.failure)
      card.standing.text += ". Growth: " + estimateText(estimate);
    (standingOf(one) <= Standing::Regressed ? failing : others).cards.push_back(std::move(card));
  }
  for (const auto& [title, cards] :
       {std::pair{"Failed or regressed", &failing}, {"Other cases to look at", &others}})
    if (!cards->cards.empty()) {
      document.add(Heading{title}, Document::Medium::Page);
      document.add(*cards);
    }
}

} // namespace luaadv::commands
