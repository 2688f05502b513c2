#include "adversary/model/frontier/frontier.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/model/frontier/combinations.hpp"
#include "adversary/present/svg.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/inputs.hpp"
#include "core/case/text.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

// clang-format off
constexpr Flag kVaryFlag{"--vary", "NAME=VALUES",
    "try each of these values of a rule, separated by commas, in place of the usual ones; may be "
    "repeated"};
constexpr Flag kCaseSizeFlag{"--n", "N", "the cases run at eight sizes from this to nearly twice it", "1024", 8, 0x1p16};
constexpr Flag kSvgFlag{.name = "--svg", .argument = "FILE", .help = "also write the plot alone",
    .takes = Takes::OutputFile, .writes = FileKind::Plot};
// clang-format on

using FrontierPoints = std::vector<FrontierPoint>;

std::vector<WeighedCase> casesOfTheModel() {
  std::vector<WeighedCase> cases;
  for (const std::string& name : corpusNames())
    if (NamedCase named = namedCase(name, readFile(corpusCasePath(name))); named.program)
      cases.push_back({name, std::move(*named.program), name.starts_with("everyday-")});
  return cases;
}

/// A model's name, or how the rules differ from the base.
std::string nameOfCandidate(const Rules& rules, const Rules& base) {
  const auto model = std::ranges::find(models(), rules, &Model::rules);
  if (model != models().end()) return model->name;
  return rules == base ? describeRules(rules) : joined(ruleDifferences(rules, base), " ");
}

bool isRefuted(const FrontierPoint& point) { return point.proof.refutation.has_value(); }

Phrase frontierAnswer(const FrontierQuestion& question, const FrontierPoints& points) {
  const std::string linear = " linear in " + nameOf(kCostNames, question.base.cost);
  const std::string rules = counted(question.candidates.size(), "rule", "rules");
  const auto least = std::ranges::find_if(points, &FrontierPoint::onFrontier);
  if (least == points.end())
    return {"None of " + rules + " was proved" + linear + ".", Tone::Warning};
  const auto proved = std::ranges::count_if(
      points, [](const FrontierPoint& point) { return point.bound().has_value(); });
  return "Proved" + linear + ": " + grouped(proved) + " of " + rules +
         ". The leanest of them raises a peak of memory by " + percentText(least->worst.share) +
         " over " + rulesLabel(question.base.rules) +
         (least->worst.onCase ? ", on " + *least->worst.onCase : "") + ".";
}

/// Whether a rule that needs less memory than every proved one could still be linear.
void addLeanerRules(Report& report, const FrontierPoints& points) {
  const auto least = std::ranges::find_if(points, &FrontierPoint::onFrontier);
  FrontierPoints leaner;
  std::ranges::copy_if(points, std::back_inserter(leaner), [&](const FrontierPoint& point) {
    return least == points.end() || point.worst.percent() < least->worst.percent();
  });
  if (leaner.empty()) return;
  const auto open = std::ranges::find_if_not(leaner, isRefuted);
  report.document.say(
      (least == points.end() ? "Refuted: " : "Of the rules that need less, refuted: ") +
      grouped(std::ranges::count_if(leaner, isRefuted)) + " of " + grouped(leaner.size()) + ".");
  if (open != leaner.end())
    report.verdict.answer({"the leanest linear rule"},
                          Answer::open("a rule that adds only " + percentText(open->worst.share) +
                                       " was neither proved nor refuted; give it more --time"));
}

std::string boundCell(const FrontierPoint& point) {
  if (const auto bound = point.bound()) return grouped(std::llround(std::ceil(*bound)));
  if (!isRefuted(point)) return "unknown";
  return (point.proof.growthClass() ? "" : "at least ") + point.proof.lower().text();
}

Grid gridOf(const FrontierPoints& points, const Rules& base, Document::Medium medium) {
  const bool isWide = medium == Document::Medium::Page;
  Grid grid{{"bound", "worst", "avoidable", "more nodes", "rules"}};
  if (isWide) grid.columns.insert(grid.columns.end(), {"worst on", "avoidable on"});
  for (const FrontierPoint& point : points) {
    grid.rows.push_back({boundCell(point), percentText(point.worst.share),
                         percentText(point.avoidable.share), grouped(point.moreNodes.size()),
                         nameOfCandidate(point.rules, base)});
    if (isWide)
      for (const ExtraPeak& peak : {point.worst, point.avoidable})
        grid.rows.back().emplace_back(peak.onCase.value_or(""));
  }
  return grid;
}

/// The places that no other is both below and to the left of, from the left.
std::vector<PlotPoint> lowestOf(std::vector<PlotPoint> places) {
  std::ranges::sort(places, {}, [](PlotPoint place) { return std::pair{place.x, place.y}; });
  std::vector<PlotPoint> lowest;
  for (const PlotPoint place : places)
    if (lowest.empty() || place.y < lowest.back().y) lowest.push_back(place);
  return lowest;
}

/// Each proved rule stands twice: at its worst peak, and at its avoidable one.
Plot plotOf(const FrontierPoints& points, const Game& base) {
  Plot plot{"The proved bound against memory",
            {"most extra peak memory on any case, %"},
            {"proved " + nameOf(kCostNames, base.cost) + " per operation", Axis::Scale::Log}};
  Series worst{"a rule, over " + rulesLabel(base.rules), {}, Series::Stroke::Dots};
  Series avoidable{"its avoidable part", {}, Series::Stroke::Dots};
  std::vector<Series> named;
  for (const FrontierPoint& point : points) {
    const auto bound = point.bound();
    if (!bound) continue;
    worst.points.push_back({100 * point.worst.share, *bound});
    avoidable.points.push_back({100 * point.avoidable.share, *bound});
    if (std::ranges::count(models(), point.rules, &Model::rules) > 0)
      named.push_back({describeRules(point.rules),
                       {worst.points.back(), avoidable.points.back()},
                       Series::Stroke::Squares});
  }
  plot.series = {worst, avoidable};
  plot.series.insert(plot.series.end(), named.begin(), named.end());
  plot.series.push_back({"the frontier", lowestOf(avoidable.points), Series::Stroke::Dashes});
  return plot;
}

Json pointJson(const FrontierPoint& point, const Rules& base) {
  const auto asJson = [](const std::string& text) { return Json(text); };
  return Json::Object{{"model", describeRules(point.rules)},
                      {"changes", jsonArray(ruleDifferences(point.rules, base), asJson)},
                      {"verdict", point.proof.verdict()},
                      {"bound", point.bound()},
                      {"growth", isRefuted(point) ? Json(point.proof.lower().text()) : Json()},
                      {"extra_peak", point.worst.share},
                      {"peak_case", point.worst.onCase},
                      {"avoidable_peak", point.avoidable.share},
                      {"avoidable_case", point.avoidable.onCase},
                      {"more_nodes", jsonArray(point.moreNodes, asJson)},
                      {"on_frontier", point.onFrontier}};
}

Report frontierReport(const FrontierQuestion& question, const FrontierPoints& points) {
  const Rules& base = question.base.rules;
  Report report = reportOn(question.base, frontierAnswer(question, points));
  Document& document = report.document;
  const std::size_t unreached = question.candidates.size() - points.size();
  report.verdict.answer({"each candidate rule"},
                        unreached == 0 ? Answer::passed() : Answer::open(kOutOfTime));
  if (unreached > 0) document.say(counted(unreached, "rule was", "rules were") + " not looked at.");
  addLeanerRules(report, points);
  document.say(
      "A bound is per operation, for " + operationsOf(question.base.space) +
      " from an empty table. Memory is the model's, on " +
      counted(question.cases.size(), "case", "cases") + " of the corpus at " +
      grouped(kSizesInDoubling) + " sizes from " + grouped(question.n) + " to " +
      grouped(question.size(kSizesInDoubling - 1)) +
      ". \"Worst\" is the most that any case's peak rises, and \"avoidable\" counts only what "
      "some proved rule does without on that case. \"More nodes\" counts the everyday cases that "
      "allocate more.");
  FrontierPoints frontier;
  std::ranges::copy_if(points, std::back_inserter(frontier), &FrontierPoint::onFrontier);
  if (!frontier.empty()) {
    document.add(
        Heading{"The frontier: no rule is better in one column and as good in the others"});
    document.add(gridOf(frontier, base, Document::Medium::Terminal));
    document.add(plotOf(points, question.base));
  }
  document.add(Heading{"Every rule"}, Document::Medium::Page);
  document.add(gridOf(points, base, Document::Medium::Page), Document::Medium::Page);
  document.say("--html and --json list every rule.", Document::Medium::Terminal);
  report.json.add("n", question.n);
  report.json.add("not_looked_at", unreached);
  report.json.add("points", jsonArray(points, [&](const FrontierPoint& point) {
                    return pointJson(point, base);
                  }));
  return report;
}

Report runFrontier(const Arguments& arguments, Outputs& outputs) {
  const Game base = chosenGame(arguments);
  requireProvable(base.cost);
  std::vector<Alternatives> choices;
  for (const std::string& text : arguments.all(kVaryFlag))
    choices.push_back(parseAlternatives(text));
  const FrontierQuestion question{
      base, combinationsOf(base.rules, choices.empty() ? sizingAlternatives() : choices),
      casesOfTheModel(), static_cast<std::int64_t>(arguments.count(kCaseSizeFlag))};
  const FrontierPoints points = frontierOf(question, chosenBudget(arguments));
  if (!points.empty()) outputs.write(kSvgFlag, [&] { return svgFileOf(plotOf(points, base)); });
  return frontierReport(question, points);
}

} // namespace

CommandSpec frontierCommand() {
  return {.name = "frontier",
          .summary = "weigh sizing rules: proved bound against memory",
          .description = "Runs prove and the corpus on each of many changes to the model, and "
                         "lists those that no other beats. By default it varies when headroom is "
                         "given, and what pays for a wasted read of the array part.",
          .flags = withCommonFlags({kModelFlag.withFallback("5.5"), kRuleFlag, kVaryFlag, kCostFlag,
                                    kSpaceFlag, kCaseSizeFlag, kSvgFlag, kEvalsFlag},
                                   "600"),
          .examples = {"frontier --html frontier.html",
                       "frontier --model amortized --vary read-debt=1/8,1/32 --n 256"},
          .run = runFrontier};
}

} // namespace luaadv::commands
