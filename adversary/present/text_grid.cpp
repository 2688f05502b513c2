#include "adversary/present/folding.hpp"
#include "adversary/present/text.hpp"
#include "adversary/support/format.hpp"
#include "core/error.hpp"

namespace luaadv::present {
namespace {

/// Before each column.
constexpr std::size_t kGutter = 2;
/// A shorter cell is a figure or a verdict, and stays on one line. A longer one may fold to this.
constexpr std::size_t kNarrowestProse = 20;

/// The room of one column that is shown.
struct Lane {
  std::size_t column = 0;
  std::size_t width = 0; ///< At first the least that it can be folded to.
  std::size_t unfolded = 0;
  bool flushRight = false;
};

Lane laneOf(const Grid& grid, std::size_t column) {
  Lane lane{.column = column, .flushRight = grid.isNumeric(column)};
  const auto makeRoom = [&](const std::string& raw, std::size_t foldedTo) {
    const std::string text = printable(raw);
    lane.unfolded = std::max(lane.unfolded, columnsOf(text));
    for (const std::string& line : foldedProse(text, foldedTo))
      lane.width = std::max(lane.width, columnsOf(line));
  };
  makeRoom(grid.columns[column].title, 1);
  for (const Grid::Row& row : grid.rows) makeRoom(row[column].text, kNarrowestProse);
  return lane;
}

std::size_t widthOf(const std::vector<Lane>& lanes) {
  std::size_t total = 0;
  for (const Lane& lane : lanes) total += kGutter + lane.width;
  return total;
}

/// The columns that fit, with the room that is left shared out. None if the essential ones do not.
std::vector<Lane> fittedLanes(const Grid& grid, std::size_t columns) {
  std::vector<Lane> lanes;
  lanes.reserve(grid.columns.size());
  for (std::size_t column = 0; column < grid.columns.size(); ++column)
    lanes.push_back(laneOf(grid, column));
  for (const Column::Need need : {Column::Need::Detail, Column::Need::Useful})
    for (std::size_t at = lanes.size(); at-- > 0 && widthOf(lanes) > columns;)
      if (grid.columns[lanes[at].column].need == need)
        lanes.erase(lanes.begin() + static_cast<std::ptrdiff_t>(at));
  if (widthOf(lanes) > columns) return {};

  std::vector<Lane*> byWant;
  byWant.reserve(lanes.size());
  for (Lane& lane : lanes) byWant.push_back(&lane);
  std::ranges::stable_sort(byWant, {},
                           [](const Lane* lane) { return lane->unfolded - lane->width; });
  for (Lane* lane : byWant)
    lane->width = std::min(lane->unfolded, lane->width + columns - widthOf(lanes));
  return lanes;
}

/// Titles sit on the line just above their column.
enum class Anchor : std::uint8_t { Top, Bottom };

std::string rowText(const Grid::Row& row, const std::vector<Lane>& lanes, Anchor anchor,
                    const Screen& screen) {
  std::vector<Lines> cells;
  std::size_t height = 0;
  for (const Lane& lane : lanes) {
    cells.push_back(foldedProse(printable(row[lane.column].text), lane.width));
    height = std::max(height, cells.back().size());
  }
  Lines lines(height);
  for (std::size_t at = 0; at < lanes.size(); ++at) {
    Lines& cell = cells[at];
    cell.insert(anchor == Anchor::Top ? cell.end() : cell.begin(), height - cell.size(), "");
    for (std::size_t line = 0; line < height; ++line) {
      const std::string padding(lanes[at].width - columnsOf(cell[line]), ' ');
      const std::string text =
          cell[line].empty() ? "" : screen.painted(cell[line], row[lanes[at].column].tone);
      lines[line] +=
          std::string(kGutter, ' ') + (lanes[at].flushRight ? padding + text : text + padding);
    }
  }
  std::string text;
  for (const std::string& line : lines)
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  return text;
}

std::string rowsAsParagraphs(const Grid& grid, const Screen& screen) {
  std::string text;
  for (const Grid::Row& row : grid.rows)
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string indent(column == 0 ? 0 : kGutter, ' ');
      const std::string cell = printable(grid.columns[column].title + ": " + row[column].text);
      for (const std::string& line : foldedProse(cell, screen.columns - indent.size()))
        text += indent + screen.painted(line, row[column].tone) + "\n";
    }
  return text;
}

/// The first column, which names the rows, and those that got no lane.
Grid restOf(const Grid& grid, const std::vector<Lane>& lanes) {
  Grid rest{{}, std::vector<Grid::Row>(grid.rows.size())};
  for (std::size_t column = 0; column < grid.columns.size(); ++column) {
    if (column > 0 && std::ranges::count(lanes, column, &Lane::column) > 0) continue;
    rest.columns.push_back(grid.columns[column]);
    if (rest.columns.size() <= 2) rest.columns.back().need = Column::Need::Essential;
    for (std::size_t row = 0; row < grid.rows.size(); ++row)
      rest.rows[row].push_back(grid.rows[row][column]);
  }
  return rest;
}

} // namespace

std::string gridText(const Grid& grid, const Screen& screen) {
  const std::vector<Lane> lanes = fittedLanes(grid, screen.columns);
  if (lanes.empty()) return rowsAsParagraphs(grid, screen);
  Grid::Row titles;
  Lines dropped;
  for (std::size_t column = 0; column < grid.columns.size(); ++column) {
    titles.emplace_back(grid.columns[column].title);
    if (std::ranges::count(lanes, column, &Lane::column) == 0)
      dropped.push_back(titles.back().text);
  }
  std::string text = rowText(titles, lanes, Anchor::Bottom, screen);
  for (const Grid::Row& row : grid.rows) text += rowText(row, lanes, Anchor::Top, screen);
  if (dropped.empty()) return text;
  if (screen.isFile) return text + "\n" + gridText(restOf(grid, lanes), screen);
  return text + std::string(kGutter, ' ') +
         wrapped("(No room for " + joined(dropped, ", ") + "; see --html or --json.)",
                 screen.proseColumns(), kGutter);
}

} // namespace luaadv::present
