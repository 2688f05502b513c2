#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/check/survey.hpp"
#include "adversary/real/interpreter/identify.hpp"

namespace luaadv {

struct CheckOutcome {
  Survey survey;
  Identification identification;
  Abilities abilities;
  bool saving = false;
  std::optional<std::string> baseline; ///< Its interpreter.
  std::vector<Comparison> comparisons; ///< One for each case.

  std::size_t failures() const;
  /// A baseline was given, and no case has a verdict.
  bool comparedNothing() const;
};

inline constexpr const char* kNothingCompared = "no case could be compared with the baseline";

/// What became of a case, worst first.
enum class Standing : std::uint8_t { Failed, Regressed, NotCompared, Improved, Ok };

/// One case of an outcome.
struct CheckedCase {
  const Measurement* now = nullptr;
  const Comparison* change = nullptr;

  Standing standing() const;
  Phrase result() const;
  /// What failed or changed, a line for each kind.
  std::vector<std::string> notes() const;
};

std::string differencesText(const std::vector<Difference>& differences);

Report checkReport(const CheckOutcome& outcome);
std::string junitText(const CheckOutcome& outcome);

/// For the page: each measure as the baseline had it, beside what it is now.
Grid beforeAndAfterGrid(const std::vector<CheckedCase>& cases);
/// For the page: a card for each case that failed, changed, or is above linear.
void addCaseCards(Document& document, const std::vector<CheckedCase>& cases);

} // namespace luaadv
