// Measures what a patch does to the cost of the corpus and of the user's cases, in three steps.
//
// 1. Each case is counted on both sides, in instructions and bytes, at up to n = 2,048.
//
// 2. Each that is not a power runs once more under the block counters, at up to n = 262,144 or 300
// million instructions. That shows a limit which only a large table reaches.
//
// 3. There it is also timed, for what counts miss, with LuaJIT's compiler on.
#pragma once

#include "adversary/real/review/fault.hpp"
#include "adversary/real/review/instruments.hpp"

namespace luaadv::real {

struct CaseCosts {
  std::vector<PlacedChange> changes;
  std::optional<Fault> fault;
  std::size_t compared = 0;
  std::int64_t largestSize = 0;
  /// The instructions of all the cases together, at the sizes that were compared.
  Both<CountsByLine> profile;
};

/// Lists the questions that `costsOfCases` answers.
void askAboutCosts(std::span<const NamedCase> cases, Verdict& verdict);

/// Each step reports only what those before it did not show.
CaseCosts costsOfCases(const Instruments& instruments, std::vector<NamedCase> cases,
                       const Budget& budget, Verdict& verdict);

} // namespace luaadv::real
