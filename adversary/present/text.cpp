#include "adversary/present/document.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>

namespace luaadv {

namespace {

constexpr std::size_t kTerminalColumns = 100;

std::size_t columnsOf(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; }));
}

std::string gridText(const Grid& grid) {
  std::vector<Grid::Row> rows = grid.rows;
  rows.insert(rows.begin(), grid.header);
  std::vector<std::string> lines(rows.size());
  for (std::size_t column = 0; column < grid.header.size(); ++column) {
    std::size_t width = 0;
    for (const Grid::Row& row : rows) width = std::max(width, columnsOf(row[column]));
    const bool flushRight = grid.isNumeric(column);
    for (std::size_t at = 0; at < rows.size(); ++at) {
      const std::string cell = printable(rows[at][column]);
      const std::string padding(width - std::min(width, columnsOf(cell)), ' ');
      lines[at] += "  " + (flushRight ? padding + cell : cell + padding);
    }
  }
  std::string text;
  for (const std::string& line : lines)
    text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
  return text;
}

struct TextOf {
  std::string operator()(const Heading& heading) const {
    return "\n" + wrapped(printable(heading.text));
  }
  std::string operator()(const Paragraph& paragraph) const {
    return wrapped(printable(paragraph.text));
  }
  std::string operator()(const Grid& grid) const { return gridText(grid); }
  std::string operator()(const Plot&) const { return {}; }
  std::string operator()(const Listing& listing) const {
    std::string text;
    for (const std::string& line : splitText(listing.text, '\n'))
      text += "    " + printable(line) + "\n";
    return text;
  }
};

} // namespace

bool Grid::isNumeric(std::size_t column) const {
  return column > 0 && std::ranges::all_of(rows, [&](const Row& row) {
           const std::string& cell = row[column];
           return cell.empty() || cell == "-" ||
                  (cell[0] >= '0' && cell[0] <= '9' && cell.size() < 20);
         });
}

std::string wrapped(std::string_view text, std::size_t indent) {
  const std::size_t width = kTerminalColumns - indent;
  std::string lines;
  while (text.size() > width) {
    std::size_t end = text.rfind(' ', width);
    if (end == std::string_view::npos) end = text.find(' ');
    if (end == std::string_view::npos) break;
    lines += std::string(text.substr(0, end)) + "\n" + std::string(indent, ' ');
    text.remove_prefix(end + 1);
  }
  return lines + std::string(text) + "\n";
}

std::string plainText(const Document& document) {
  std::string text = wrapped(printable(document.title));
  for (const auto& [content, medium] : document.blocks)
    if (medium != Document::Medium::Page) text += std::visit(TextOf{}, content);
  return text;
}

} // namespace luaadv
