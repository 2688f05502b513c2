#pragma once

#include "adversary/present/document.hpp"
#include "adversary/programs/counts.hpp"
#include "adversary/programs/game.hpp"
#include "adversary/support/json.hpp"
#include "adversary/support/verdict.hpp"

namespace luaadv::present {

/// A command's result, for people and for scripts.
struct Report {
  Document document;
  Json json = Json::Object{};
  Verdict verdict;
  std::optional<std::string> verbatim; ///< A file, to print as it is in place of the document.
};

/// A case and the file that it was written to.
struct SavedCase {
  std::optional<std::string> file; ///< None if it could not be written.
  std::string text;
};

/// Every rule and its value.
Json rulesJson(const Rules& rules);

/// A report whose JSON starts with the model, the space and the cost.
Report reportOn(const Game& game, Phrase answer);

/// `ops` and the five costs.
Json costsJson(const Costs& costs);

Json ladderJson(const CountLadder& ladder);
Grid ladderGrid(const CountLadder& ladder, Cost cost);
Series perOperationSeries(std::string name, const std::vector<Sample>& samples, Cost cost);
Plot perOperationPlot(const std::string& costName);

/// The number of rehashes so far, from the operations at which they came.
Series rehashSeries(std::string name, const std::vector<std::uint64_t>& rehashOps,
                    std::uint64_t operations);
Plot rehashesOverTimePlot();

/// The lines of a case that are not comments, at most `most` of them.
std::string codeOf(const std::string& caseText, std::size_t most);

/// Says where a case is, and lists `terminalLines` of it, or a page's worth on a page. One that was
/// not saved is listed whole, so that it is not lost.
void addCase(Document& document, const SavedCase& saved, std::size_t terminalLines);

} // namespace luaadv::present
