#pragma once

#include "adversary/model/cycles/cycle.hpp"
#include "adversary/model/hunt/polish.hpp"

namespace luaadv::model {

/// A family of costly inputs: one program, which takes a size n.
struct Finding {
  Program program;
  Growth growth;
  Cause cause = Cause::FullHash;
  CountLadder ladder; ///< From running the program's text on the full table.
  Costs benign;       ///< The costs of as many plain inserts as the largest run has operations.
  std::string explanation;
  std::vector<std::uint64_t> rehashOps; ///< The operations at which the smallest run rehashed.
  Finder finder = Finder::Breeder;
  std::optional<CycleProof> cycle; ///< A proof that its cause is quadratic at every size.
};

/// The finding as a case, with a header that explains it.
std::string findingText(const Finding& finding, const Game& game);
/// How the finding compares with the benign case, as a sentence.
std::string comparisonText(const Finding& finding, Cost cost);

} // namespace luaadv::model
