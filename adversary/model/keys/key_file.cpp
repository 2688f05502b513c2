#include "adversary/model/keys/key_file.hpp"

#include "adversary/model/keys/csv.hpp"
#include "adversary/model/keys/layout.hpp"
#include "adversary/model/keys/numerals.hpp"
#include "core/case/case.hpp"
#include "core/case/text.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

namespace luaadv::model {
namespace {

struct Cell {
  std::size_t line = 0;
  std::string text;
};

[[noreturn]] void refuse(const Cell& cell, const std::string& cause) {
  throw InputError("line " + std::to_string(cell.line) + ": '" + cell.text.substr(0, 40) + "' " +
                   cause);
}

/// Takes the marks out of grouped numbers, such as 1,234,567. One that could be something else is
/// read so only if another shows that its mark groups digits.
void ungroup(std::vector<Cell>& cells, KeyType type) {
  std::set<std::string> groupingMarks;
  bool hasFractions = false;
  for (const Cell& cell : cells) {
    const auto number = GroupedNumber::parse(cell.text);
    if (number && !number->isAmbiguous()) groupingMarks.insert(number->mark);
    if (!number && cell.text.find('.') != std::string::npos) hasFractions = true;
  }
  for (Cell& cell : cells) {
    const auto number = GroupedNumber::parse(cell.text);
    if (!number) continue;
    const bool isFloat = number->mark == "." && number->marks == 1;
    if (groupingMarks.contains(number->mark) || (type == KeyType::Number && !isFloat))
      cell.text = number->digits;
    else if (!isFloat || (!hasFractions && type != KeyType::Number))
      refuse(cell, "is ambiguous: it may be " + number->digits +
                       ", or not a whole number; remove the marks between digits, or pass "
                       "--key-type number for " +
                       (isFloat ? cell.text : number->digits) + " or --key-type string");
  }
}

Value numberKey(const Cell& cell, KeyType type) {
  const std::string& text = cell.text;
  const auto number = parseNumber(text);
  const bool exponent =
      text.find_first_of("eE") != text.npos && text.find_first_of("xX") == text.npos;
  const char* rounded = "looks like an id that a spreadsheet rounded, and its last digits are "
                        "lost; export the column as text";
  if (!number && exponent && looksNumeric(text)) refuse(cell, rounded);
  if (!number)
    refuse(cell,
           "is not a plain number, though other keys are; correct it, or pass --key-type string");
  if (type == KeyType::Number) return *number;
  const std::size_t digits = text.find_first_not_of("+-");
  if (text.size() > digits + 1 && text[digits] == '0' &&
      text.find_first_not_of("0123456789", digits) == text.npos)
    refuse(cell, "has a leading zero, so the keys may be strings; pass --key-type string or "
                 "--key-type number");
  if (number->kind == Kind::Integer) return *number;
  const double size = std::abs(number->asDouble());
  if (exponent && size >= 1e10) refuse(cell, rounded);
  if (size >= 0x1p53)
    refuse(cell, "is not one of Lua's signed 64-bit integers, and as a float it loses digits; pass "
                 "--key-type string, or --key-type number to round it as Lua does");
  return *number;
}

/// A separator inside a field moves the later ones, so the key would come from another column.
void refuseExtraFields(const CsvRow& row, const KeyLayout& layout) {
  if (row.cells.size() <= layout.fields || (!layout.header && layout.column == 0)) return;
  // Some programs end every row but the header with a separator.
  if (row.cells.size() <= layout.usualFields &&
      std::ranges::all_of(std::span(row.cells).subspan(layout.fields), &std::string::empty))
    return;
  refuse({row.line, row.cells[0]},
         "starts a row of " + std::to_string(row.cells.size()) + " fields, and " +
             (layout.header ? "the header has " : "the others have ") +
             std::to_string(layout.fields) + "; put quotes around a field that holds a separator");
}

} // namespace

KeyFile parseKeyFile(std::string bytes, const KeyFileOptions& options) {
  const std::string decoded = decodeText(std::move(bytes));
  KeyFile file;
  file.layout = findLayout(decoded, options);
  const KeyLayout& layout = file.layout;
  CsvReader reader(decoded, layout.separator);
  std::vector<Cell> cells;
  for (CsvRow row; reader.next(row);) {
    if (row.line < layout.firstLine + (layout.header ? 1 : 0)) continue;
    file.totalLine = isTotalRow(row) ? std::optional(row.line) : std::nullopt;
    refuseExtraFields(row, layout);
    if (row.cells.size() <= layout.column)
      refuse({row.line, row.cells[0]},
             "starts a line that has no column " + std::to_string(layout.column + 1));
    if (row.cells[layout.column].empty())
      ++file.emptyCells;
    else
      cells.push_back({row.line, std::move(row.cells[layout.column])});
  }
  // Alone on its line and among words, "total" is one more word.
  if (layout.separator == '\n' && (cells.empty() || !looksNumeric(cells[0].text)))
    file.totalLine.reset();
  if (!cells.empty() && cells.back().line == file.totalLine) cells.pop_back();
  const auto isNumeric = [](const Cell& cell) { return looksNumeric(cell.text); };
  const bool numbers = options.type == KeyType::Number ||
                       (options.type == KeyType::Auto &&
                        2 * std::ranges::count_if(cells, isNumeric) >= std::ssize(cells));
  if (numbers) ungroup(cells, options.type);
  for (const Cell& cell : cells) {
    if (cell.text.size() > kMaxStringBytes)
      refuse(cell, "is past the string length limit of 1 MiB");
    file.keys.push_back(numbers ? numberKey(cell, options.type) : file.strings.intern(cell.text));
  }
  if (file.keys.empty()) throw InputError("it holds no keys");
  return file;
}

} // namespace luaadv::model
