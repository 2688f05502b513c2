// The list of what a review checked. Each result is read from the verdict's questions.
#include "adversary/commands/review/report.hpp"
#include "adversary/present/wording.hpp"
#include "adversary/real/review/times.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv::commands {
namespace {

class Checklist {
public:
  explicit Checklist(const Review& review) : review_(review) {}

  /// Adds nothing if no question `matches`.
  void add(const std::string& title, const std::function<bool(const Question&)>& matches,
           const std::string& detail = {}) {
    std::optional<Outcome> worst;
    for (const auto& [question, answer] : review_.verdict.entries())
      if (matches(question)) worst = std::min(worst.value_or(answer.outcome), answer.outcome);
    if (!worst) return;
    const Acceptance& acceptance = review_.acceptance;
    const bool hasATrade =
        std::ranges::any_of(acceptance.changes(), matches, &PlacedChange::question) ||
        std::ranges::any_of(acceptance.questions(), matches,
                            [](const auto& one) { return one.open.question; });
    const Phrase result = worst == Outcome::Failed ? Phrase("failed", Tone::Bad)
                          : worst == Outcome::Open
                              ? Phrase(review_.fault ? "not checked" : "open", Tone::Warning)
                          : hasATrade              ? Phrase("accepted", Tone::Warning)
                          : worst == Outcome::Moot ? Phrase("does not apply")
                                                   : Phrase("passed");
    list.items.emplace_back(title + ": " + result.text + "." + (detail.empty() ? "" : " " + detail),
                            result.tone);
  }

  void addSubject(const std::string& title, const std::string& subject,
                  const std::string& detail = {}) {
    add(title, [&](const Question& question) { return question.subject == subject; }, detail);
  }
  void addAspect(const std::string& title, const char* aspect, const std::string& detail = {}) {
    add(title, [&](const Question& question) { return question.aspect == aspect; }, detail);
  }

  Bullets list;

private:
  const Review& review_;
};

} // namespace

void addChecklist(Document& document, const Review& review) {
  Checklist checks(review);
  checks.addSubject("Both sides build", kBuilds);
  checks.addSubject("Correctness", kCorrectness, correctnessText(review).value_or(""));
  checks.addSubject("The tree's own tests, with counters and with sanitizers", kOwnTests);
  for (const NewFunction& function : review.newFunctions)
    checks.addSubject("The cost of the new table." + function.name, "table." + function.name,
                      function.growth.isUnclear()
                          ? ""
                          : "A call on n entries grows as " + function.growth.text() + " at most.");
  checks.add(
      "Each changed function ran",
      [&](const Question& question) {
        return std::ranges::count(review.changedParts, question.subject) > 0;
      },
      review.coverage ? coverageText(*review.coverage) : "");
  const CaseCosts none;
  const CaseCosts& costs = review.costs ? *review.costs : none;
  checks.addAspect(
      "Instructions", kOfInstructions,
      costs.compared > 0 ? counted(costs.compared, "case was", "cases were") + " compared." : "");
  checks.addAspect("Memory", kOfBytes);
  checks.addAspect("Large tables", kAtLargeSizes,
                   costs.compared > 0 ? "Up to n = " + grouped(costs.largestSize) + "." : "");
  checks.addAspect("Time", kTime);
  const auto& hunt = review.hunt;
  checks.addSubject("The search for new slow programs", kHunt,
                    hunt && hunt->programs > 0
                        ? counted(hunt->programs, "program was", "programs were") +
                              " compared, up to n = " + grouped(hunt->largestSize) + ". " +
                              kindsText(hunt->tried)
                        : "");
  document.add(Heading{"What was checked"}, Document::Medium::Page);
  document.add(std::move(checks.list), Document::Medium::Page);
}

} // namespace luaadv::commands
