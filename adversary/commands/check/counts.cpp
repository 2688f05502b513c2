// What --count adds to the report.

#include "adversary/commands/check/report.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::commands {
namespace {

const CostChange* changeIn(const Comparison& comparison) {
  return comparison.changes.empty() ? nullptr : comparison.changes.data();
}

/// The instructions that stand for a case: those that were compared, or else its largest size's.
std::optional<CostChange> instructionsShown(const CheckedCase& one) {
  if (const CostChange* change = changeIn(one.instructions)) return *change;
  const auto& sizes = one.now.instructions.sizes;
  if (sizes.empty()) return std::nullopt;
  return CostChange{.n = sizes.rbegin()->first, .amount = {0, sizes.rbegin()->second.mean()}};
}

Phrase ratioCell(const CheckedCase& one) {
  const CostChange* change = changeIn(one.instructions);
  if (change == nullptr) return "-";
  return {ratioText(change->ratio), toneOfChanges(one, [](const CostChange& other) {
            return other.measure == Measure::Instructions;
          })};
}

/// What its small sizes show is withheld if the case's growth is another.
Growth instructionsGrowth(const Measurement& measured) {
  const Growth own = measured.by(Source::Instructions).growth;
  return own == measured.growth() || measured.operationsGrowth().aboveLinear() ? own : Growth();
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
      row.insert(row.end(), {one.now.growth().text(), grouped(shown->n),
                             grouped(shown->amount.patched), timeCell(one, shown->n)});
    row.resize(grid.columns.size(), "-");
  }
  return grid;
}

void addCountsJson(Json& json, const CheckedCase& one) {
  const auto shown = instructionsShown(one);
  const CostChange* change = changeIn(one.instructions);
  const CostChange* bytes = changeIn(one.bytes);
  json.add("instructions", shown ? Json(shown->amount.patched) : Json());
  json.add("baseline_instructions", change != nullptr ? Json(change->amount.base) : Json());
  json.add("instructions_n", shown ? Json(shown->n) : Json());
  json.add("instructions_ratio", change != nullptr ? Json(change->ratio.value) : Json());
  json.add("instructions_noise", change != nullptr ? Json(change->ratio.noise) : Json());
  json.add("instructions_growth", shown ? Json(instructionsGrowth(one.now).text()) : Json());
  json.add("bytes_ratio", bytes != nullptr ? Json(bytes->ratio.value) : Json());
}

} // namespace luaadv::commands
