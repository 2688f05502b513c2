#include "adversary/present/findings.hpp"

#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv::present {

void plotFinding(Plot& perOperation, Plot& overTime, const std::string& name,
                 const Finding& finding, Cost cost) {
  const Sample& first = finding.ladder.rungs[0];
  perOperation.series.push_back(perOperationSeries(name, finding.ladder.rungs, cost));
  overTime.series.push_back(
      rehashSeries(name + ", n = " + std::to_string(first.n), finding.rehashOps, first.costs.ops));
}

void addFinding(Document& document, const Finding& finding, const SavedCase& saved, Cost cost,
                Document::Medium medium) {
  using Medium = Document::Medium;
  constexpr std::size_t kRungsInALine = 3;
  document.say(finding.explanation, medium);
  document.add(Listing{codeOf(saved.text, SIZE_MAX)}, Medium::Page);
  document.add(ladderGrid(finding.ladder, cost), Medium::Page);
  if (medium != Medium::Page) {
    const auto rungs =
        std::span(finding.ladder.rungs).first(std::min(finding.ladder.rungs.size(), kRungsInALine));
    document.add(Listing{saved.file ? loopsText(finding.program) : codeOf(saved.text, SIZE_MAX)},
                 Medium::Terminal);
    document.say(
        nameOf(kCostNames, cost) + " per operation as n doubles from " +
            std::to_string(rungs[0].n) + ": " +
            listOf(rungs,
                   [&](const Sample& rung) { return rounded(rung.costs.perOperation(cost)); }) +
            " (plain inserts: " + rounded(finding.benign.perOperation(cost)) + ")",
        Medium::Terminal);
  }
}

std::string cycleText(const CycleProof& cycle) {
  return "Proved at least n^2 on the counts of keys: Z3 has a cycle of " +
         counted(cycle.operations, "operation", "operations") + " for every size from " +
         grouped(cycle.smallestSize) + " on.";
}

Json cycleJson(const std::optional<CycleProof>& cycle) {
  return cycle ? Json::Object{{"operations", cycle->operations}, {"rehashes", cycle->rehashes}}
               : Json();
}

} // namespace luaadv::present
