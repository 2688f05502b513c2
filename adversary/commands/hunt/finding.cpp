#include "adversary/commands/hunt/report.hpp"
#include "adversary/present/findings.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::commands {
namespace {

/// The terminal gives in full at least so many findings, and every power. The rest get three lines.
constexpr std::size_t kFewestInFull = 2;

Phrase confirmationOf(const SavedFinding& shown) {
  const Confirmation& real = *shown.real;
  const Measurement& measured = real.measurement;
  if (shown.fails())
    return "Confirmed on " + real.interpreter + " in a fresh process." +
           (shown.onBaseline ? " The baseline runs it." : "");
  if (measured.failure)
    return {"Not confirmed on " + real.interpreter + ", which failed " + *measured.failure,
            Tone::Warning};
  const double slowdown = measured.slowdown(measured.times.back());
  return {(real.confirmed ? "Confirmed on " : "Not confirmed on ") + real.interpreter + " (" +
              real.evidence + "): " + timesText(measured, shown.onBaseline) +
              (slowdown > 0 && !shown.onBaseline
                   ? ", " + rounded(slowdown) + " times as long as plain inserts."
                   : "."),
          real.confirmed ? Tone::Plain : Tone::Warning};
}

HuntEngine engineOf(const SavedFinding& shown) {
  if (!shown.modelled) return HuntEngine::Measure;
  return shown.modelled->finder == Finder::Z3 ? HuntEngine::Z3 : HuntEngine::Model;
}

/// With the fields of a model's ladder, though an interpreter tells none of the model's costs.
Json timedLadderJson(const Measurement& measured) {
  return jsonArray(measured.times, [](const TimeRung& rung) {
    Json json = Json::Object{{"ops", rung.ops}};
    for (const std::string_view cost : kCostNames) json.add(std::string(cost), Json());
    json.add("n", rung.n);
    json.add("seconds", rung.seconds);
    return json;
  });
}

Series timeSeries(std::string name, const Measurement& measured, Series::Stroke stroke) {
  Series series{std::move(name), {}, stroke};
  for (const TimeRung& rung : measured.times)
    series.points.push_back(
        {static_cast<double>(rung.n), 1e9 * rung.seconds / static_cast<double>(rung.n)});
  return series;
}

void addTimePlot(Document& document, const SavedFinding& shown) {
  const Confirmation& real = *shown.real;
  if (real.measurement.failure) return;
  Plot plot{"Time against n",
            {"n", Axis::Scale::Log},
            {"ns per unit of n", Axis::Scale::Log},
            {timeSeries(real.interpreter, real.measurement, Series::Stroke::LineAndDots)}};
  if (shown.onBaseline)
    plot.series.push_back(timeSeries("baseline", *shown.onBaseline, Series::Stroke::Dashes));
  document.add(plot);
}

} // namespace

std::string explanationOf(const MeasuredFinding& finding, bool rulesKnown) {
  const std::string& evidence = finding.blame.evidence;
  if (isFailure(finding.blame.signature.cause)) return evidence;
  if (const auto& model = finding.modelMatch)
    return evidence + " Model " + model->model + " is slow on it too. " + model->explanation;
  if (!isModelled(finding.candidate.program))
    return evidence + " The model does not have these statements or keys.";
  return evidence + (rulesKnown ? " The rules that fit the build do not reproduce it."
                                : " No model is slow on it in this way.");
}

std::string timesText(const Measurement& measured, const std::optional<Measurement>& baseline) {
  const auto both = baseline ? commonTop(measured.times, baseline->times) : std::nullopt;
  TimeRung worst = both ? both->first : measured.times.back();
  for (const TimeRung& rung : measured.times) // It may be slow only at some sizes.
    if (rung.n < worst.n && rung.seconds > worst.seconds) worst = rung;
  std::string text = duration(worst.seconds) + " at n = " + grouped(worst.n);
  if (!baseline) return text;
  if (const auto there = commonTop(std::vector{worst}, baseline->times))
    text += ", against " + duration(there->second.seconds);
  return text + " on the baseline, where it is " + growthLabel(baseline->growth());
}

void addRanked(Document& document, std::size_t rank, const SavedFinding& shown, Cost cost) {
  using Medium = Document::Medium;
  const bool inFull =
      rank < kFewestInFull || shown.growth.isPower() || !shown.saved.file || !shown.modelled;
  const Medium medium = inFull ? Medium::Both : Medium::Page;
  document.add(
      Heading{{std::to_string(rank + 1) + ". " +
                   (shown.fails() ? "a " + causeName(shown.cause) : growthLabel(shown.growth)) +
                   ": " + shown.saved.file.value_or("not saved"),
               shown.fails() ? Tone::Bad : toneOf(shown.growth)}});
  if (shown.modelled) {
    addFinding(document, *shown.modelled, shown.saved, cost, medium);
    if (const auto& cycle = shown.modelled->cycle) document.say(cycleText(*cycle), medium);
  } else {
    const std::string code = codeOf(shown.saved.text, SIZE_MAX);
    const bool plainStart = code.starts_with(programText({}));
    document.say(shown.explanation);
    document.add(Listing{code}, Medium::Page);
    document.add(Listing{shown.saved.file && plainStart ? loopsText(shown.program) : code},
                 Medium::Terminal);
  }
  if (shown.real) document.say(confirmationOf(shown), medium);
  if (!shown.modelled || shown.onBaseline) addTimePlot(document, shown);
  if (inFull) return;
  const std::string standing =
      !shown.real ? ""
                  : (shown.real->confirmed ? " Confirmed on " : " Not confirmed on ") +
                        shown.real->interpreter + ".";
  document.say(shown.explanation + standing, Medium::Terminal);
}

void addPlots(Document& document, const Game& game, const std::vector<SavedFinding>& findings) {
  Plot perOperation = perOperationPlot(nameOf(kCostNames, game.cost));
  Plot overTime = rehashesOverTimePlot();
  const Finding* last = nullptr;
  for (const SavedFinding& shown : findings) {
    if (!shown.modelled) continue;
    last = &*shown.modelled;
    plotFinding(perOperation, overTime, shown.growth.text() + ", " + causeName(shown.cause), *last,
                game.cost);
  }
  if (last == nullptr) return;
  Series benign{"plain inserts", {}, Series::Stroke::Dashes};
  for (const Sample& rung : last->ladder.rungs)
    benign.points.push_back(
        {static_cast<double>(rung.n),
         benignCosts(game.rules, static_cast<std::uint64_t>(rung.n)).perOperation(game.cost)});
  perOperation.series.push_back(benign);
  document.add(perOperation);
  document.add(overTime);
}

Json findingJson(const SavedFinding& shown, Cost cost) {
  const auto& [modelled, real, baseline] = std::tie(shown.modelled, shown.real, shown.onBaseline);
  return Json::Object{
      {"file", shown.saved.file},
      {"growth", shown.growth.text()},
      {"mechanism", causeName(shown.cause)},
      {"explanation", shown.explanation},
      {"benign_cost", modelled ? Json(modelled->benign[cost]) : Json()},
      {"ladder", modelled ? ladderJson(modelled->ladder) : timedLadderJson(real->measurement)},
      {"confirmed", real ? Json(real->confirmed) : Json()},
      {"interpreter", real ? Json(real->interpreter) : Json()},
      {"measured", real ? measurementJson(real->measurement) : Json()},
      {"engine", nameOf(kHuntEngineNames, engineOf(shown))},
      {"cycle", modelled ? cycleJson(modelled->cycle) : Json()},
      {"statement", shown.statement},
      {"reproduced_by", shown.reproducedBy},
      {"baseline_growth", baseline ? Json(baseline->growth().text()) : Json()},
      {"baseline_measured", baseline ? measurementJson(*baseline) : Json()}};
}

} // namespace luaadv::commands
