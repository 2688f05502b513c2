// What --count adds to the report.

#include "adversary/commands/check/report.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv {
namespace {

/// The instructions that stand for a case: those that were compared, or else its largest size's.
std::optional<CountChange> instructionsShown(const CheckedCase& one) {
  const auto& sizes = one.now.instructions.sizes;
  if (one.change.instructions || sizes.empty()) return one.change.instructions;
  return CountChange{sizes.rbegin()->first, sizes.rbegin()->second.mean()};
}

Phrase ratioCell(const CheckedCase& one) {
  const auto& change = one.change.instructions;
  if (!change) return "-";
  const auto has = [](const std::vector<Difference>& differences) {
    return std::ranges::count(differences, Difference::Measure::Instructions,
                              &Difference::measure) > 0;
  };
  return {ratioText(change->ratio), has(one.change.regressions)    ? Tone::Bad
                                    : has(one.change.improvements) ? Tone::Good
                                                                   : Tone::Plain};
}

} // namespace

Grid instructionsGrid(const std::vector<CheckedCase>& cases, bool compared) {
  using enum Column::Need;
  Grid grid{{"case", "result", {"growth", Useful}, {"n", Detail}, {"instructions", Detail}}};
  if (compared) grid.columns.insert(grid.columns.begin() + 2, "ratio");
  grid.columns.emplace_back("CPU ms", Useful);
  for (const CheckedCase& one : cases) {
    Grid::Row& row = grid.rows.emplace_back(Grid::Row{one.now.name, resultOf(one)});
    if (compared) row.push_back(ratioCell(one));
    if (const auto shown = instructionsShown(one))
      row.insert(row.end(), {one.now.growth().text(), grouped(shown->n), grouped(shown->now),
                             timeCell(one, shown->n)});
    row.resize(grid.columns.size(), "-");
  }
  return grid;
}

void addCountsJson(Json& json, const CheckedCase& one) {
  const auto shown = instructionsShown(one);
  const auto& change = one.change.instructions;
  json.add("instructions", shown ? Json(shown->now) : Json());
  json.add("baseline_instructions", change ? Json(change->before) : Json());
  json.add("instructions_n", shown ? Json(shown->n) : Json());
  json.add("instructions_ratio", change ? Json(change->ratio.value) : Json());
  json.add("instructions_noise", change ? Json(change->ratio.noise) : Json());
  json.add("instructions_growth",
           shown ? Json(one.now.instructions.estimate().growth.text()) : Json());
  json.add("bytes_ratio", one.change.bytes ? Json(one.change.bytes->ratio.value) : Json());
}

} // namespace luaadv
