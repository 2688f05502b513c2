// What the patch does to the corpus and to the user's cases.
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

/// Counts every case exactly at small sizes, then quickly at a large one, and then times it there.
/// Each step reports only what those before it did not show.
CaseCosts costsOfCases(const Instruments& instruments, std::vector<NamedCase> cases,
                       const Budget& budget, Verdict& verdict);

} // namespace luaadv::real
