// The report of `check`.
#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/check/counting.hpp"
#include "adversary/real/interpreter/identify.hpp"

namespace luaadv::commands {

struct CheckOutcome {
  std::string interpreter;
  Identification identification;
  Abilities abilities;
  std::optional<std::string> baseline; ///< The name of the baseline's interpreter.
  std::vector<CheckedCase> cases;
  std::optional<CountingOutcome> counting; ///< With --count.
  Verdict verdict;
  bool isSaved = false;

  /// The cases that failed, or were not finished.
  std::size_t incomplete() const;
};

/// What became of a case, worst first.
enum class Standing : std::uint8_t { Failed, Regressed, Open, Skipped, Improved, Ok };

/// The comparisons of its run, instructions and bytes, merged.
Comparison wholeOf(const CheckedCase& one);
Standing standingOf(const CheckedCase& one);
Phrase resultOf(const CheckedCase& one);
/// What failed or changed, a line for each kind.
std::vector<std::string> notesOn(const CheckedCase& one);

Report checkReport(const CheckOutcome& outcome);

/// `0.31 → 0.52`, in milliseconds: at `rowSize`, or at the nearest size that both have.
Phrase timeCell(const CheckedCase& one, std::int64_t rowSize);
/// The colour of a cell: plain, unless a change that `concerns` it was counted.
Tone toneOfChanges(const CheckedCase& one, const std::function<bool(const CostChange&)>& concerns);
/// Each case's instructions, beside the baseline's if they were compared.
Grid instructionsGrid(const std::vector<CheckedCase>& cases, bool compared);
/// Adds the fields of --count.
void addCountsJson(Json& json, const CheckedCase& one);
/// For the page: each measure as the baseline had it, beside what it is now.
Grid beforeAndAfterGrid(const std::vector<CheckedCase>& cases);
/// For the page: a card for each case that failed, changed, or is above linear.
void addCaseCards(Document& document, const std::vector<CheckedCase>& cases);

} // namespace luaadv::commands
