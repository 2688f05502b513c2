#include "adversary/model/hunt/finding.hpp"

#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv::model {

std::string comparisonText(const Finding& finding, Cost cost) {
  const Sample& top = finding.ladder.rungs.back();
  const double times = static_cast<double>(top.costs[cost]) /
                       static_cast<double>(std::max<std::uint64_t>(finding.benign[cost], 1));
  return "At n = " + grouped(top.n) + ": " + grouped(top.costs[cost]) + " " +
         nameOf(kCostNames, cost) + " in " + grouped(top.costs.ops) + " operations, " +
         rounded(times) + " times the cost of plain inserts.";
}

std::string findingText(const Finding& finding, const Game& game) {
  return programText(finding.program, finding.explanation + "\nMeasured growth " +
                                          finding.growth.text() + " in " + describeGame(game) +
                                          ", for n a power of two.\n" +
                                          comparisonText(finding, game.cost));
}

} // namespace luaadv::model
