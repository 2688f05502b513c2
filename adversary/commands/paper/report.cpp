#include "adversary/commands/paper/report.hpp"

#include "adversary/commands/hunt/report.hpp"
#include "adversary/commands/simulate/report.hpp"
#include "core/names.hpp"

#include <algorithm>

namespace luaadv {

Report paperReport(const Reproduction& reproduction,
                   const std::map<std::string, std::string>& files) {
  const auto& claims = reproduction.claims;
  const auto reproduced = std::ranges::count_if(claims, &Claim::reproduced);
  Report report{{"The paper, rediscovered: " + std::to_string(reproduced) + " of " +
                 std::to_string(claims.size()) + " claims reproduced"}};
  report.passed = reproduced == std::ssize(claims);
  Document& document = report.document;
  document.say("Martínez, Nicaud and Rotondo, Mathematical Models to Analyze Lua Hybrid Tables and "
               "Why They Need a Fix (arXiv:2208.13602)");

  Plot perOperation = perOperationPlot("cost");
  Plot overTime = rehashesOverTimePlot();
  for (const auto& [game, finding] : reproduction.findings)
    plotFinding(perOperation, overTime, describeGame(game), finding, game.cost);
  for (const Plot& plot : {perOperation, overTime, rehashesBySizePlot(reproduction.churn),
                           arrayUsePlot(reproduction.permutations)})
    document.add(plot);

  Json::Array list;
  for (const Claim& claim : claims) {
    document.add(Heading{claim.name + (claim.reproduced ? ": reproduced" : ": NOT REPRODUCED")});
    document.say("Paper: " + claim.stated);
    document.say("Found: " + claim.found);
    if (!claim.further.empty()) document.say("Further: " + claim.further);
    Json::Array paths;
    for (const Exhibit& exhibit : claim.exhibits) {
      document.say("File: " + files.at(exhibit.stem));
      document.add(Listing{exhibit.text}, Document::Medium::Page);
      paths.emplace_back(files.at(exhibit.stem));
    }
    list.emplace_back(
        Json::Object{{"name", claim.name},
                     {"reproduced", claim.reproduced},
                     {"paper", claim.stated},
                     {"found", claim.found},
                     {"further", claim.further.empty() ? Json() : Json(claim.further)},
                     {"files", paths}});
  }
  report.json.add("claims", list);
  return report;
}

} // namespace luaadv
