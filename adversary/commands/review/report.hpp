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

/// `broken`, `worse`, `incomplete`, `better` or `same`
std::string verdictName(const Review& review);
/// What the review did not cover, though that leaves no question open. Each is a phrase.
std::vector<std::string> gapsOf(const Review& review);

} // namespace luaadv::commands
