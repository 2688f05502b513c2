// Measures what a patch does to the cost of the corpus and of the user's cases.
//
// 1. Each case is counted on both sides, in instructions and bytes, at up to n = 2,048. Callgrind
// checks the block counters at that size.
//
// 2. Each runs once more at up to n = 262,144 or 300 million instructions. That shows a limit which
// only a large table reaches. A few go farther: those near a changed line that has not run, and
// those whose ratio has begun to rise.
//
// 3. The case that leads each cause is grown until its ratio settles.
#pragma once

#include "adversary/real/review/change.hpp"
#include "adversary/real/review/fault.hpp"

namespace luaadv::real {

inline constexpr const char* kOfInstructions = "instructions";
inline constexpr const char* kOfBytes = "bytes";
inline constexpr const char* kAtLargeSizes = "at large sizes";

/// A case at its large size, and the ratio of its instructions there.
struct LargeRun {
  NamedCase subject;
  std::int64_t n = 0;
  double ratio = 1;
};

struct CaseCosts {
  std::vector<PlacedChange> changes;
  std::optional<Fault> fault;
  std::size_t compared = 0;
  std::int64_t largestSize = 0;
  /// The instructions of all the cases together, at the sizes that were compared.
  Both<CountsByLine> profile;
  std::vector<NamedCase> onlyPatched; ///< The user's cases that raise an error on the base.
  std::vector<LargeRun> largeRuns;
};

/// Lists the questions that `costsOfCases` answers.
void askAboutCosts(std::span<const NamedCase> cases, Verdict& verdict);

/// It fails no question, and leaves those of the instructions of `onlyPatched` unanswered.
CaseCosts costsOfCases(const Instruments& instruments, std::vector<NamedCase> cases,
                       const Budget& budget, Verdict& verdict);

} // namespace luaadv::real
