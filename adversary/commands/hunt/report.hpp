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

} // namespace luaadv
