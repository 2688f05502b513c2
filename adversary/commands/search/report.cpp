#include "adversary/commands/search/report.hpp"

#include "adversary/support/format.hpp"
#include "core/names.hpp"

namespace luaadv {

Report searchReport(const Problem& problem, const SearchResult& result, const SavedCase& saved) {
  Report report =
      reportOn(problem, "The costliest " + counted(problem.n, "operation: ", "operations: ") +
                            describeGame(problem));
  report.document.say(standingText(result, problem));
  report.document.add(Listing{codeOf(saved.text, 16)}, Document::Medium::Terminal);
  report.document.add(Listing{codeOf(saved.text, 2000)}, Document::Medium::Page);
  report.document.say("Written to " + saved.file);
  report.json.add("n", problem.n);
  report.json.add("engine", result.engine);
  report.json.add("cost", result.cost);
  report.json.add("optimal", result.optimal());
  report.json.add("upper_bound", result.bound);
  report.json.add("file", saved.file);
  return report;
}

} // namespace luaadv
