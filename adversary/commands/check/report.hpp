#pragma once

#include "adversary/present/report.hpp"
#include "adversary/real/check/survey.hpp"

namespace luaadv {

struct CheckOutcome {
  Survey survey;
  Identification identification;
  std::optional<std::string> unwatched; ///< Why its allocations could not be seen.
  std::optional<std::string> baseline;  ///< Its interpreter.
  std::vector<Comparison> comparisons;  ///< One for each case.
};

Report checkReport(const CheckOutcome& outcome);
std::string junitText(const CheckOutcome& outcome);

/// A sentence on which rules explain the build.
std::string identityText(const Identification& identification);

} // namespace luaadv
