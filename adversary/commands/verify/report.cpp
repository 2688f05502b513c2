#include "adversary/commands/verify/report.hpp"

#include "adversary/support/format.hpp"

namespace luaadv {

Report verifyReport(const VerifyOutcome& outcome) {
  Report report;
  Grid grid{{"property", "trials passed", "result"}};
  Json::Array list;
  for (const auto& [name, trials, failed] : outcome.properties) {
    const bool passed = !failed && trials > 0;
    report.passed = report.passed && passed;
    grid.rows.push_back({name, grouped(trials), passed ? "ok" : failed ? "FAILED" : "not tried"});
    list.emplace_back(Json::Object{{"name", name}, {"trials", trials}, {"passed", passed}});
  }
  Document& document = report.document;
  document.title =
      "Generated sequences on " + outcome.subject + (report.passed ? ": passed" : ": NOT PASSED");
  document.add(grid);
  const auto& counterexample = outcome.counterexample;
  if (counterexample) {
    document.say("Fault: " + outcome.fault);
    document.add(Listing{
        codeOf(counterexample->text.substr(counterexample->text.rfind("local t = {}")), 30)});
    document.say("Written to " + counterexample->file);
  }
  report.json =
      Json::Object{{"passed", report.passed},
                   {"counterexample", counterexample ? Json(counterexample->file) : Json()},
                   {"fault", counterexample ? Json(outcome.fault) : Json()},
                   {"properties", list}};
  return report;
}

} // namespace luaadv
