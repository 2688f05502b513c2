#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "adversary/model/hunt/polish.hpp"

namespace luaadv::model {

/// A family of costly inputs.
struct Finding {
  Program program;
  Growth growth;
  Cause cause = Cause::FullHash;
  CountLadder ladder; ///< From running the program's text on the full table.
  Costs benign;       ///< Of as many plain inserts as the top rung has operations.
  std::string explanation;
  std::vector<std::uint64_t> rehashOps; ///< When the first rung rehashed.
  Finder finder = Finder::Breeder;
  std::optional<CycleProof> cycle; ///< That its cause is quadratic at every size.
};

/// The finding as a case, with a header that explains it.
std::string findingText(const Finding& finding, const Game& game);
/// How the finding compares with the benign case, as a sentence.
std::string comparisonText(const Finding& finding, Cost cost);

} // namespace luaadv::model
