// The report of `review`.
#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/review/review.hpp"

namespace luaadv::commands {

struct ReviewOutcome {
  const Patch& patch;
  Review review;
  std::optional<SavedCase> counterexample;
  std::vector<SavedCase> faultsOfTheBase;    ///< As the review lists them.
  std::map<std::string, SavedCase> findings; ///< By the names of their cases.
};

/// The whole report but the diff, which `addDiff` adds.
Document reviewDocument(const ReviewOutcome& outcome);
Json reviewJson(const ReviewOutcome& outcome);
/// For the page: each hunk, with counts beside its lines.
void addDiff(Document& document, const ReviewOutcome& outcome);

/// The entries for the changes: a few on a screen, and all of them on a page.
void addChanges(Document& document, const ReviewOutcome& outcome);
/// For the page: each thing that was checked, with its result.
void addChecklist(Document& document, const Review& review);

/// `1.39x the instructions`
std::string amountText(const PlacedChange& change);
/// `No fault in 1,200 trials of verify...`, if that is so.
std::optional<std::string> correctnessText(const Review& review);
/// `9 of 10 changed lines were tested, and 8 measured.`
std::string coverageText(const PatchCoverage& coverage);
bool editsTheSettings(const Patch& patch);

/// `broken`, `worse`, `incomplete`, `better` or `same`
std::string verdictName(const Review& review);
/// What the review did not cover, though that leaves no question open. Each is a phrase.
std::vector<std::string> gapsOf(const Review& review);

} // namespace luaadv::commands
