#pragma once

#include "adversary/model/hunt/hunt.hpp"
#include "adversary/present/report.hpp"
#include "adversary/real/check/confirm.hpp"

namespace luaadv {

struct SavedFinding {
  Finding finding;
  SavedCase saved;
  std::optional<Confirmation> real;
};

struct HuntOutcome {
  std::vector<SavedFinding> findings;
  std::uint64_t evaluations = 0;
  std::optional<double> seconds; ///< If the budget was one of time.
  std::string remark;            ///< About the interpreter, if there is something to say.
};

Report huntReport(const Game& game, const HuntOutcome& outcome);

/// A finding's explanation, loops and counts.
void addFinding(Document& document, const SavedFinding& shown, Cost cost);

/// Adds a finding to a plot of cost per operation and to one of rehashes over time.
void plotFinding(Plot& perOperation, Plot& overTime, const std::string& name,
                 const Finding& finding, Cost cost);

} // namespace luaadv
