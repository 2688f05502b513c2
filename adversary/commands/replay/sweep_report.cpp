#include "adversary/commands/replay/growth_report.hpp"
#include "adversary/commands/replay/json.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

const Sample& worstIn(const Sweep& sweep, SizeRange range) {
  return *std::ranges::max_element(sweep.samples, {}, [&](const Sample& sample) {
    const bool inside = sample.n >= range.from && sample.n <= range.to;
    return inside ? sample.costs.perOperation(Cost::Work) + sample.costs.perOperation(Cost::Probes)
                  : -1;
  });
}

Json sweepJson(const ModelSweep& one, Cost cost) {
  const auto sampleJson = [&](const Sample& sample) {
    Json json = costsJson(sample.costs);
    json.add("n", sample.n);
    json.add("cost_per_op", sample.costs.perOperation(cost));
    json.add("slow", slowCause(sample).has_value());
    json.add("finished", sample.finished);
    return json;
  };
  const auto rangeJson = [&](SizeRange range) {
    return Json::Object{
        {"from", range.from}, {"to", range.to}, {"worst", worstIn(one.sweep, range).n}};
  };
  return Json::Object{{"model", one.model.name},
                      {"complete", one.sweep.complete},
                      {"dangerous", jsonArray(one.sweep.slow, rangeJson)},
                      {"sweep", jsonArray(one.sweep.samples, sampleJson)}};
}

Grid samplesGrid(const std::vector<Sample>& samples, std::size_t stride, Cost cost) {
  Grid grid{{"n",
             "verdict",
             nameOf(kCostNames, cost) + " per operation",
             {"rehashes", Column::Need::Useful}}};
  for (std::size_t at = 0; at < samples.size(); ++at) {
    const Sample& sample = samples[at];
    const bool slow = slowCause(sample).has_value();
    const auto differs = [&](std::size_t other) {
      return other >= samples.size() || slowCause(samples[other]).has_value() != slow;
    };
    if (at % stride == 0 || differs(at - 1) || differs(at + 1))
      grid.rows.push_back({grouped(sample.n), speedVerdict(sample, slow),
                           rounded(sample.costs.perOperation(cost)),
                           grouped(sample.costs.rehashes)});
  }
  return grid;
}

std::string rangesText(const Sweep& sweep) {
  return "n = " + listOf(sweep.slow, [](SizeRange range) {
           return grouped(range.from) + (range.to > range.from ? " to " + grouped(range.to) : "");
         });
}

bool ranEverySize(const Sweep& sweep) {
  return sweep.complete && std::ranges::all_of(sweep.samples, [](const Sample& sample) {
           return sample.finished || slowCause(sample);
         });
}

bool madeNoOperation(const Sweep& sweep) {
  return ranEverySize(sweep) &&
         std::ranges::all_of(sweep.samples, [](const Sample& one) { return one.costs.ops == 0; });
}

Phrase standingOf(const Sweep& sweep) {
  if (!sweep.slow.empty()) return {"dangerous at " + rangesText(sweep), Tone::Bad};
  if (!ranEverySize(sweep)) return {"cut short before a slow size was found", Tone::Warning};
  if (madeNoOperation(sweep)) return {"no operation at any size sampled", Tone::Warning};
  return {"not slow at any of " + counted(sweep.samples.size(), "size", "sizes") + " sampled",
          Tone::Good};
}

Phrase sweepAnswer(const std::string& subject, const std::vector<ModelSweep>& sweeps) {
  if (const Phrase standing = standingOf(sweeps[0].sweep);
      sweeps.size() == 1 && standing.tone != Tone::Warning) {
    return {"On " + rulesLabel(sweeps[0].model.rules) + ", " + subject + " is " + standing.text +
                ".",
            standing.tone};
  }
  std::map<Tone, std::vector<std::string>> models;
  for (const ModelSweep& one : sweeps) models[standingOf(one.sweep).tone].push_back(one.model.name);
  if (models.contains(Tone::Bad))
    return {"On " + joined(models[Tone::Bad], ", ") + ", " + subject + " has dangerous sizes.",
            Tone::Bad};
  if (models.contains(Tone::Warning)) return {};
  return {"On every model, " + subject + " is not slow at any size sampled.", Tone::Good};
}

/// The worst size and its cause, and whether a range may be missing.
std::vector<std::string> sweepNotes(const Sweep& sweep) {
  std::vector<std::string> notes;
  if (!sweep.slow.empty()) {
    const Sample& worst = worstIn(sweep, {sweep.slow.front().from, sweep.slow.back().to});
    const auto diagnosis = diagnose(worst);
    notes.push_back("The worst is n = " + grouped(worst.n) + "." +
                    (diagnosis ? " " + diagnosis->explanation : ""));
  }
  if (!ranEverySize(sweep))
    notes.emplace_back(
        sweep.complete
            ? "Some sizes took too long to finish, so a range may be missing."
            : "The sweep was cut short, so it may have missed a range; give it more --time.");
  return notes;
}

Plot sweepPlot(const ModelSweep& one, Cost cost) {
  constexpr std::int64_t kNarrowestLogRange = 8; // Three doublings give a log axis enough ticks.
  const std::vector<Sample>& samples = one.sweep.samples;
  Plot plot = perOperationPlot(nameOf(kCostNames, cost));
  if (!samples.empty() && samples.back().n < kNarrowestLogRange * samples.front().n)
    plot.x.scale = Axis::Scale::Linear;
  plot.series.push_back(perOperationSeries(rulesLabel(one.model.rules), samples, cost));
  plot.series.back().stroke = Series::Stroke::Line;
  plot.shading.name = "dangerous";
  for (const SizeRange range : one.sweep.slow)
    plot.shading.bands.push_back({static_cast<double>(range.from), static_cast<double>(range.to)});
  return plot;
}

} // namespace

Report sweepReport(const std::string& subject, const std::vector<ModelSweep>& sweeps, Cost cost) {
  using Medium = Document::Medium;
  constexpr std::size_t kRowsBetweenEdges = 12;
  Report report{{sweepAnswer(subject, sweeps)},
                oneOrAll(sweeps, [&](const ModelSweep& one) { return sweepJson(one, cost); })};
  Document& document = report.document;
  for (const auto& [model, sweep] : sweeps)
    report.verdict.answer({model.name},
                          replayAnswer(ranEverySize(sweep), madeNoOperation(sweep) ? 0 : 1));
  if (const Sweep& only = sweeps[0].sweep; sweeps.size() == 1) {
    for (const std::string& note : sweepNotes(only)) document.say(note);
    document.say(costSentence(cost));
    document.add(sweepPlot(sweeps[0], cost));
    document.add(samplesGrid(only.samples, only.samples.size() / kRowsBetweenEdges + 1, cost),
                 Medium::Terminal);
    document.add(samplesGrid(only.samples, 1, cost), Medium::Page);
    return report;
  }
  Cards cards;
  for (const ModelSweep& one : sweeps) {
    const Card& card = cards.cards.emplace_back(
        Card{one.model.name, standingOf(one.sweep), sweepNotes(one.sweep), sweepPlot(one, cost)});
    document.add(Heading{{card.title + ": " + card.standing.text, card.standing.tone}},
                 Medium::Terminal);
    for (const std::string& note : card.notes) document.say(note, Medium::Terminal);
  }
  document.say(costSentence(cost), Medium::Page);
  document.add(std::move(cards));
  return report;
}

} // namespace luaadv::commands
