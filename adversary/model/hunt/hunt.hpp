#pragma once

#include "adversary/model/hunt/run.hpp"
#include "adversary/model/search/problem.hpp"

namespace luaadv {

/// A family of costly inputs.
struct Finding {
  Program program;
  Growth growth;
  Mechanism mechanism = Mechanism::FullHash;
  Ladder ladder; ///< From running the program's text on the full table.
  Costs benign;  ///< Of as many plain inserts as the top rung has operations.
  std::string explanation;
  std::vector<std::uint64_t> rehashOps; ///< When the first rung rehashed.
};

struct HuntResult {
  /// Worst first, one for each mechanism and one more for strings that collide. If none is above
  /// linear, the costliest linear one.
  std::vector<Finding> findings;
  std::uint64_t evaluations = 0;
};

/// Searches over programs, from nothing. An evaluation is one glance at a program.
HuntResult hunt(const Game& game, const Budget& budget);

/// The finding as a case, with a header that explains it.
std::string findingText(const Finding& finding, const Game& game);
/// How the finding compares with the benign case, as a sentence.
std::string comparisonText(const Finding& finding, Cost cost);

} // namespace luaadv
