#include "adversary/commands/review/report.hpp"

#include "adversary/present/builds.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "core/names.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv::commands {
namespace {

using Medium = Document::Medium;

/// What fits a screen of 24 lines beside the rest.
constexpr std::size_t kChangesOnAScreen = 3;
constexpr std::size_t kPlacesOnAScreen = 3;
constexpr std::size_t kItemsInASentence = 4;
constexpr std::size_t kScriptLinesOnAScreen = 12;

/// A sentence in full on a page, and shortened on a screen.
void sayList(Document& document, const std::string& lead, const std::vector<std::string>& items,
             std::size_t mostOnAScreen, Tone tone, const char* separator = ", ") {
  document.say({lead + someOf(items, mostOnAScreen, separator) + ".", tone}, Medium::Terminal);
  document.say({lead + joined(items, separator) + ".", tone}, Medium::Page);
}

/// `1.39x the instructions`
std::string amountText(const PlacedChange& change) {
  const char* bound = change.direction() == Direction::Up ? "over " : "under ";
  return (change.cutShort ? bound + rounded(change.ratio.value) + "x" : ratioText(change.ratio)) +
         " the " + nameOf(kMeasureNames, change.measure);
}

std::string growthText(const PlacedChange& change) {
  const auto& [before, now] = change.growth;
  constexpr double kLeastStepOfAPower = 0.5; // Short ladders miss by a quarter.
  if (before.isUnclear() || now.isUnclear() ||
      (before.order == now.order && std::abs(before.exponent - now.exponent) < kLeastStepOfAPower))
    return {};
  return before.text() + kBecomes + now.text();
}

std::string placeCell(const CostPlace& place) {
  const long percent = std::lround(100 * place.share);
  return place.text() + (place.side == Side::Base && !place.where.file.empty() ? " (base)" : "") +
         (place.touched ? "*" : "") + (percent > 0 ? " " + std::to_string(percent) + "%" : "");
}

Phrase answerOf(const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  const auto headline = [](const PlacedChange& change) {
    return amountText(change) + " on " + change.subject.name +
           (change.places.empty() || change.measure != Measure::Instructions
                ? "."
                : " (" + change.places[0].text() + ").");
  };
  const auto with = [&](Effect effect) {
    return std::ranges::find(review.changes, effect, &PlacedChange::effect);
  };
  if (review.fault) return {"Broken: " + review.fault->what, Tone::Bad};
  if (review.verdict.outcome() == Outcome::Failed) {
    const auto worst = with(Effect::Worse);
    return {"Worse: " + headline(worst == review.changes.end() ? review.changes.at(0) : *worst),
            Tone::Bad};
  }
  if (review.verdict.outcome() == Outcome::Open) return {};
  if (with(Effect::Better) != review.changes.end())
    return {"Better: " + headline(review.changes.back()), Tone::Good};
  if (review.sameMachineCode && review.correctness)
    return {"Same: the C has changed, but not its machine code, and no assertion failed.",
            Tone::Good};
  if (review.sameMachineCode)
    return "Same: no code changed. Both sides compile to the same machine code.";
  return {
      "Same: nothing that was measured changed by more than " +
          rounded(100 * review.tolerance).substr(0, rounded(100 * review.tolerance).find(".0")) +
          "%.",
      Tone::Good};
}

std::string sanitizingText(Sanitizing sanitizing) {
  constexpr std::array kTexts = {", with ASan, UBSan and assertions", ", with ASan and assertions",
                                 ""};
  return kTexts.at(static_cast<std::size_t>(sanitizing));
}

std::string steeringText(const Correctness& correctness) {
  const auto& steering = correctness.steering;
  if (!steering || correctness.steeredTrials == 0) return "";
  return ", nor in " + grouped(correctness.steeredTrials) + " that the build steered" +
         (steering->lines == 0 ? ""
                               : ", which ran " + grouped(steering->linesRun) + " of " +
                                     counted(steering->lines, "changed line", "changed lines"));
}

void addCorrectness(Document& document, const ReviewOutcome& outcome) {
  const auto& correctness = outcome.review.correctness;
  const bool verifyFoundIt = correctness && correctness->fault;
  if (outcome.counterexample) {
    document.say("The base passes this, and the patched build does not" +
                 (verifyFoundIt ? sanitizingText(correctness->sanitizing) : "") + ":");
    addCase(document, *outcome.counterexample, kScriptLinesOnAScreen);
  } else if (verifyFoundIt) {
    document.say("The base runs the trials of verify, and the patched build cannot" +
                 sanitizingText(correctness->sanitizing) + ".");
  } else if (correctness && !correctness->whyUnknown) {
    document.say("No fault in " + counted(correctness->trials, "trial", "trials") + " of verify" +
                 sanitizingText(correctness->sanitizing) + steeringText(*correctness) + ".");
  }
  for (std::size_t at = 0; correctness && at < outcome.faultsOfTheBase.size(); ++at)
    document.say({"Not from this patch, since the base has it too: " +
                      correctness->faultsOfTheBase[at].what + " (" +
                      outcome.faultsOfTheBase[at].file.value_or("not saved") + ").",
                  Tone::Warning});
}

/// `ltable.c:10-12`
std::vector<std::string> rangesNotRun(const PatchCoverage& coverage) {
  std::vector<std::string> ranges;
  const auto& lines = coverage.lines;
  for (auto first = lines.begin(); first != lines.end(); ++first) {
    if (first->ran()) continue;
    auto last = first;
    while (last + 1 != lines.end() && !last[1].ran() && last[1].side == first->side &&
           last[1].where == TreeLine{first->where.file, last->where.line + 1})
      ++last;
    ranges.push_back(first->where.file + ":" + std::to_string(first->where.line) +
                     (last != first ? "-" + std::to_string(last->where.line) : "") +
                     (first->side == Side::Base ? " (removed)" : ""));
    first = last;
  }
  return ranges;
}

void addCoverage(Document& document, const PatchCoverage& coverage) {
  if (coverage.lines.empty())
    return document.say("No changed line has code of its own. " + grouped(coverage.functionsRun) +
                        " of " + counted(coverage.functions.size(), "function", "functions") +
                        " with new machine code ran.");
  const std::string ran = grouped(coverage.linesRun()) + " of " +
                          counted(coverage.lines.size(), "changed line", "changed lines") + " ran.";
  if (const auto ranges = rangesNotRun(coverage); !ranges.empty())
    sayList(document, ran + " Not run: ", ranges, kItemsInASentence, Tone::Warning);
  else
    document.say(ran);
}

/// Those past the tolerance first. The best is among them, so that a trade shows both its sides.
std::vector<const PlacedChange*> changesOnAScreen(const Review& review) {
  auto shown = mapped(review.changes, [](const PlacedChange& change) { return &change; });
  const PlacedChange* best = shown.back();
  std::ranges::stable_sort(shown, std::greater{}, [&](const PlacedChange* change) {
    return std::tuple(change == best && change->effect == Effect::Better,
                      change->effect == Effect::Worse, std::abs(std::log(change->ratio.value)));
  });
  shown.resize(std::min(shown.size(), kChangesOnAScreen));
  std::ranges::sort(shown);
  return shown;
}

void addChangesOnAScreen(Document& document, const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  const auto shown = changesOnAScreen(review);
  document.say("", Medium::Terminal);
  bool listedAFinding = false;
  for (const PlacedChange* change : shown) {
    const std::string growth = growthText(*change);
    document.say(
        {amountText(*change) + (growth.empty() ? "" : ", " + growth) + ": " + change->subject.name +
             " at n = " + grouped(change->n) +
             (change->alike.empty() ? "" : ", and " + grouped(change->alike.size()) + " more"),
         toneOf(change->effect)},
        Medium::Terminal);
    auto places = mapped(change->places, placeCell);
    places.resize(std::min(places.size(), kPlacesOnAScreen));
    std::string text = joined(places, "; ");
    if (const auto saved = outcome.findings.find(change->subject.name);
        saved != outcome.findings.end() && !std::exchange(listedAFinding, true))
      text += "\n" + saved->second.text.substr(
                         saved->second.text.find('\n', saved->second.text.find("local t")) + 1);
    if (!text.empty()) document.add(Listing{text}, Medium::Terminal);
  }
  const std::size_t more = review.changes.size() - shown.size();
  document.say("(* is in the diff." +
                   (more > 0 ? " --markdown and --html have " +
                                   counted(more, "more change", "more changes") + "."
                             : "") +
                   ")",
               Medium::Terminal);
  if (!outcome.findings.empty())
    if (const auto& file = outcome.findings.begin()->second.file)
      document.say("The hunt's cases are in " + std::filesystem::path(*file).parent_path().string(),
                   Medium::Terminal);
  document.say("", Medium::Terminal);
}

std::string countText(const PlacedChange& change, std::uint64_t count) {
  return change.measure == Measure::Time ? duration(1e-9 * static_cast<double>(count))
                                         : grouped(count);
}

void addChangesOnAPage(Document& document, const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  Grid grid{{"change", "case", "n", "base", "patched", "growth", "where", "same cause"}};
  for (const PlacedChange& change : review.changes) {
    const std::string growth = growthText(change);
    const auto alike = mapped(change.alike, [](const auto& one) {
      return one.first + " " + rounded(one.second.value) + "x";
    });
    auto places = mapped(change.places, placeCell);
    places.resize(std::min(places.size(), kItemsInASentence));
    grid.rows.push_back({{amountText(change), toneOf(change.effect)},
                         change.subject.name,
                         grouped(change.n),
                         countText(change, change.amount.base),
                         countText(change, change.amount.patched),
                         !growth.empty()                     ? growth
                         : change.growth.patched.isUnclear() ? "-"
                                                             : change.growth.patched.text(),
                         joined(places, "; "),
                         alike.empty() ? "-" : someOf(alike, kItemsInASentence)});
  }
  document.add(Heading{"What changed"}, Medium::Page);
  document.add(grid, Medium::Page);
  document.say("A place's share is of the instructions that moved that way, and * means that the "
               "diff touches its function.",
               Medium::Page);
  for (const auto& [name, saved] : outcome.findings) {
    document.say(name + ":", Medium::Page);
    document.add(Listing{codeOf(saved.text, SIZE_MAX)}, Medium::Page);
  }
}

void addScope(Document& document, const Review& review) {
  std::vector<std::string> parts;
  if (review.costs && review.costs->compared > 0)
    parts.push_back(counted(review.costs->compared, "case", "cases") +
                    " up to n = " + grouped(review.costs->largestSize));
  if (review.hunt) parts.push_back(counted(review.hunt->programs, "bred program", "bred programs"));
  if (!review.changes.empty()) document.add(Heading{"What was looked at"}, Medium::Page);
  if (!parts.empty()) document.say("Compared " + joined(parts, ", and ") + ".");
  if (review.hunt && review.hunt->programs > 0)
    document.say(kindsText(review.hunt->tried), Medium::Page);
  if (review.hunt && review.hunt->moved > 0)
    document.say(counted(review.hunt->moved, "slower program is", "slower programs are") +
                 " left out, since the base is as slow at other sizes or strides.");
  if (const auto gaps = gapsOf(review); !gaps.empty())
    sayList(document, "Not looked at: ", gaps, 2, Tone::Warning, "; ");
}

} // namespace

std::string verdictName(const Review& review) {
  if (review.verdict.outcome() == Outcome::Failed) return review.fault ? "broken" : "worse";
  if (review.verdict.outcome() == Outcome::Open) return "incomplete";
  return std::ranges::count(review.changes, Effect::Better, &PlacedChange::effect) > 0 ? "better"
                                                                                       : "same";
}

std::vector<std::string> gapsOf(const Review& review) {
  std::vector<std::string> gaps;
  if (review.fault) return gaps;
  if (const auto& correctness = review.correctness) {
    if (correctness->sanitizing == Sanitizing::WithoutUbsan)
      gaps.push_back("UBSan, since " + correctness->whyNotMore);
    for (const Fault& fault : correctness->faultsOfTheBase)
      gaps.push_back("a fault that the base has too (" + fault.what + ")");
    if (!correctness->leftOut.empty())
      gaps.push_back("in verify, " + someOf(correctness->leftOut, kItemsInASentence));
  }
  if (const auto unmeasured = std::ranges::count(review.coverage.value_or(PatchCoverage()).lines,
                                                 Execution::Unmeasured, &ChangedLine::execution);
      unmeasured > 0)
    gaps.push_back("the own cost of " +
                   counted(static_cast<std::uint64_t>(unmeasured), "line", "lines") +
                   " that ran only as Lua started or compiled");
  for (const auto& [question, answer] : review.verdict.entries())
    if (answer.is(Outcome::Moot) && question.aspect == "instructions")
      gaps.push_back("the case " + question.subject + " (" + answer.why + ")");
  return gaps;
}

Document reviewDocument(const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  Document document{answerOf(outcome)};
  document.say((review.interpreter.empty() ? "" : review.interpreter + ": ") +
               outcome.patch.tree(Side::Patched).label + ", against " +
               outcome.patch.tree(Side::Base).label + ".");
  if (review.buildFailure) {
    document.add(Listing{review.buildFailure->words});
    return document;
  }
  addCorrectness(document, outcome);
  if (review.coverage) addCoverage(document, *review.coverage);
  if (!review.changes.empty() && !review.fault) {
    addChangesOnAScreen(document, outcome);
    addChangesOnAPage(document, outcome);
  }
  addScope(document, review);
  return document;
}

} // namespace luaadv::commands
