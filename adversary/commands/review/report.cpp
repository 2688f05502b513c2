#include "adversary/commands/review/report.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

using Medium = Document::Medium;

/// What fits a screen of 24 lines beside the rest.
constexpr std::size_t kItemsInASentence = 4;
constexpr std::size_t kScriptLinesOnAScreen = 12;
constexpr std::size_t kFramesOnAScreen = 4;
constexpr std::size_t kLinesInAFold = 40;

constexpr const char* kFaultOfTheBase = "a fault that the base has too";

/// A sentence in full on a page, and shortened on a screen.
void sayList(Document& document, const std::string& lead, const std::vector<std::string>& items,
             std::size_t mostOnAScreen, Tone tone, const char* separator = ", ") {
  document.say({lead + someOf(items, mostOnAScreen, separator) + ".", tone}, Medium::Terminal);
  document.say({lead + joined(items, separator) + ".", tone}, Medium::Page);
}

/// A page is read on another machine, where the module lies elsewhere.
std::string withoutOurPath(const std::string& text) {
  return replaced(text, privatePath("watch.so").parent_path().string(), "PREFIX/lib/lua-adversary");
}

std::string headlineOf(const PlacedChange& change) {
  std::string text = amountText(change);
  if (change.changesGrowth() && !change.isAlone)
    text += ", " + change.growth.base.text() + kBecomes + change.growth.patched.text() + ",";
  text += change.question.aspect == kOfGrowth ? " in " + change.question.subject
                                              : " on " + change.subject.name;
  if (change.places.empty()) return text + ".";
  // A new hash function costs little where it is, and much in the chains that it makes.
  const auto touched = std::ranges::find_if(change.places, &CostPlace::touched);
  const bool isElsewhere = touched != change.places.end() && touched != change.places.begin();
  return text + " (" +
         (isElsewhere ? touched->text() + ", by way of " + change.cause()
                      : change.places[0].text()) +
         ").";
}

Phrase answerOf(const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  if (review.fault) return {"Broken: " + withoutOurPath(review.fault->what), Tone::Bad};
  if (review.verdict.outcome() == Outcome::Failed)
    return {"Worse: " + headlineOf(review.changes.at(0)), Tone::Bad};
  if (review.verdict.outcome() == Outcome::Open) return {};
  if (!review.acceptance.changes().empty()) return "Accepted: " + headlineOf(review.changes.at(0));
  if (verdictName(review) == "better")
    return {"Better: " + headlineOf(review.changes.back()), Tone::Good};
  if (review.sameMachineCode && !outcome.patch.files().empty() &&
      review.acceptance.questions().empty())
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

void addFault(Document& document, const ReviewOutcome& outcome) {
  const Fault& fault = *outcome.review.fault;
  const auto& correctness = outcome.review.correctness;
  const bool verifyFoundIt = correctness && correctness->fault;
  if (!fault.output.empty()) document.add(Listing{fault.output});
  if (!fault.stack.empty()) {
    document.say("The C stack:");
    const auto end =
        fault.stack.begin() + std::min(std::ssize(fault.stack), std::ptrdiff_t{kFramesOnAScreen});
    document.add(Listing{joined({fault.stack.begin(), end}, "\n")}, Medium::Terminal);
    document.add(Listing{joined(fault.stack, "\n")}, Medium::Page);
  }
  if (const auto& saved = outcome.counterexample) {
    document.say("The patched build fails this in a way that the base does not" +
                 (verifyFoundIt ? sanitizingText(correctness->sanitizing) : "") + ":");
    document.add(Listing{codeOf(saved->text, saved->file ? kScriptLinesOnAScreen : SIZE_MAX)},
                 Medium::Terminal);
    document.add(Listing{withoutOurPath(codeOf(saved->text, SIZE_MAX))}, Medium::Page);
    if (saved->file) document.say("Written to " + *saved->file, Medium::Terminal);
  } else if (verifyFoundIt) {
    document.say("The base runs the trials of verify, and the patched build cannot" +
                 sanitizingText(correctness->sanitizing) + ".");
  }
}

void addFaultsOfTheBase(Document& document, const ReviewOutcome& outcome) {
  if (outcome.faultsOfTheBase.empty()) return;
  Fold fold{"Not from this patch: both sides differ from stock Lua in " +
            counted(outcome.faultsOfTheBase.size(), "way", "ways") +
            ". If that is meant, list its feature under \"without\"."};
  for (const Fault& fault : outcome.review.correctness->faultsOfTheBase)
    fold.items.push_back(
        {withoutOurPath(replaced(fault.what, "a wrong answer in", "another answer in")) +
             (fault.features.empty() ? "" : " (" + joined(fault.features, ", ") + ")"),
         {withoutOurPath(codeOf(fault.script.value_or(""), kLinesInAFold))}});
  document.add(std::move(fold));
  if (const auto& file = outcome.faultsOfTheBase[0].file)
    document.say("They are in " + std::filesystem::path(*file).parent_path().string(),
                 Medium::Terminal);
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

void addSummary(Document& document, const Review& review) {
  if (const auto text = correctnessText(review)) document.say(*text, Medium::Terminal);
  if (std::ranges::count_if(review.verdict.entries(), [](const Verdict::Entry& entry) {
        return entry.question.subject == kOwnTests && entry.answer.is(Outcome::Passed);
      }) == 2)
    document.say("Its own tests pass, with counters and with sanitizers.", Medium::Terminal);
  for (const NewFunction& function : review.newFunctions)
    if (!function.growth.isUnclear())
      document.say("The new table." + function.name + " grows as " + function.growth.text() +
                       " at most.",
                   Medium::Terminal);
  if (review.coverage) document.say(coverageText(*review.coverage), Medium::Terminal);
  if (const auto ranges = rangesNotRun(review.coverage.value_or(PatchCoverage())); !ranges.empty())
    sayList(document, "Not measured: ", ranges, kItemsInASentence, Tone::Warning);
}

/// Lines break only between fields, so that what a screen shows can be pasted.
Listing entriesOf(const std::vector<Trade>& trades) {
  constexpr std::size_t kColumns = 72;
  const auto textOf = [](const Trade& trade) {
    const Json entry = trade.json();
    std::vector<std::string> lines = {"{"};
    for (const auto& [name, value] : entry.fields()) {
      const std::string field = replaced(Json(name).text() + ": " + value.text(), "\n", "");
      if (lines.back() != "{") lines.back() += ",";
      if (lines.back() != "{" && lines.back().size() + field.size() > kColumns)
        lines.emplace_back();
      lines.back() += (lines.back() == "{" ? "" : " ") + field;
    }
    return joined(lines, "\n") + "}";
  };
  return {joined(mapped(trades, textOf), ",\n")};
}

void addAcceptance(Document& document, const ReviewOutcome& outcome) {
  const Acceptance& acceptance = outcome.review.acceptance;
  if (editsTheSettings(outcome.patch))
    document.say(
        {std::string("The patch edits ") + kSettingsFile + ", and was judged by the new one.",
         Tone::Warning});
  for (const auto& [open, reason] : acceptance.questions())
    document.say(
        {"Accepted with no verdict, " + open.question.text() + ": " + reason, Tone::Warning});
  if (outcome.review.fault) return;
  if (!acceptance.wanted().empty()) {
    document.say(std::string("To accept this, add to \"accept\" in ") + kSettingsFile + ":");
    document.add(entriesOf(acceptance.wanted()));
  }
  // A trade that has been merged would let the next patch make it again.
  if (!acceptance.unused().empty())
    document.add(Fold{counted(acceptance.unused().size(), "entry", "entries") +
                          " of \"accept\" matched nothing. Remove a trade once it is merged.",
                      {{"Unused:", entriesOf(acceptance.unused())}}});
}

void addScope(Document& document, const Review& review) {
  std::vector<std::string> parts;
  if (review.costs && review.costs->compared > 0)
    parts.push_back(counted(review.costs->compared, "case", "cases") +
                    " up to n = " + grouped(review.costs->largestSize));
  if (review.hunt) parts.push_back(counted(review.hunt->programs, "bred program", "bred programs"));
  if (!parts.empty()) document.say("Compared " + joined(parts, ", and ") + ".", Medium::Terminal);
  if (review.hunt && review.hunt->moved > 0)
    document.say(counted(review.hunt->moved, "slower program is", "slower programs are") +
                     " left out, since the base is as slow at other sizes or strides.",
                 Medium::Page);
  auto gaps = gapsOf(review);
  std::erase_if(gaps, [](const std::string& gap) { return gap.starts_with(kFaultOfTheBase); });
  if (!gaps.empty()) sayList(document, "Not looked at: ", gaps, 2, Tone::Warning, "; ");
}

/// A tree outside git is known by its path, of which a page has only the end.
std::string shortLabel(const Snapshot& tree) {
  const std::filesystem::path label = tree.label;
  return label.is_absolute() ? (label / "").parent_path().filename().string() : tree.label;
}

} // namespace

std::optional<std::string> correctnessText(const Review& review) {
  const auto& found = review.correctness;
  if (!found || found->fault || found->whyUnknown) return std::nullopt;
  return "No fault in " +
         counted(found->trials + found->steeredTrials, "random program", "random programs") +
         (found->sanitizing == Sanitizing::None ? ""
                                                : ", " + grouped(found->trials) + " of them" +
                                                      sanitizingText(found->sanitizing).substr(1)) +
         ".";
}

std::string coverageText(const PatchCoverage& coverage) {
  if (coverage.lines.empty())
    return "No changed line has code of its own. " + grouped(coverage.functionsRun) + " of " +
           counted(coverage.functions.size(), "function", "functions") +
           " with new machine code ran.";
  return "Of " + counted(coverage.lines.size(), "changed line", "changed lines") + ", " +
         grouped(coverage.linesTested()) + " tested and " + grouped(coverage.linesRun()) +
         " measured.";
}

bool editsTheSettings(const Patch& patch) {
  return std::ranges::any_of(kSides, [&](Side side) {
    const auto& files = patch.tree(side).files;
    return files.contains(kSettingsFile) && files.at(kSettingsFile).isChanged;
  });
}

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
      gaps.push_back(kFaultOfTheBase + (" (" + fault.what) + ")");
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
    if (answer.is(Outcome::Moot) && question.aspect == kOfInstructions)
      gaps.push_back("the case " + question.subject + " (" + answer.why + ")");
  return gaps;
}

Document reviewDocument(const ReviewOutcome& outcome) {
  const Review& review = outcome.review;
  Document document{answerOf(outcome)};
  document.say((review.interpreter.empty() ? "" : review.interpreter + ": ") +
               shortLabel(outcome.patch.tree(Side::Patched)) + ", against " +
               shortLabel(outcome.patch.tree(Side::Base)) + ".");
  if (review.buildFailure) {
    document.add(Listing{review.buildFailure->words});
    return document;
  }
  if (review.fault) addFault(document, outcome);
  addChecklist(document, review);
  if (!review.fault) addSummary(document, review);
  if (!review.changes.empty() && !review.fault) addChanges(document, outcome);
  addAcceptance(document, outcome);
  addScope(document, review);
  addFaultsOfTheBase(document, outcome);
  return document;
}

} // namespace luaadv::commands
