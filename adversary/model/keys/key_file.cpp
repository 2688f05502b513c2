#include "adversary/model/keys/key_file.hpp"

#include "adversary/model/keys/csv.hpp"
#include "adversary/support/format.hpp"
#include "core/case/case.hpp"
#include "core/case/text.hpp"

#include <algorithm>
#include <cmath>

namespace luaadv {
namespace {

struct Cell {
  std::size_t line = 0;
  std::string text;
};

[[noreturn]] void refuse(const Cell& cell, const std::string& cause) {
  throw InputError("line " + std::to_string(cell.line) + ": '" + cell.text.substr(0, 40) + "' " +
                   cause);
}

std::string lowered(std::string text) {
  for (char& c : text)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return text;
}

/// A number, or one as a spreadsheet formats it: 1,234 or 1,2E+17.
bool looksNumeric(const std::string& text) {
  if (parseNumber(text)) return true;
  return text.find(',') != text.npos && text.find_first_not_of("0123456789,.E+-") == text.npos;
}

/// Above string keys, only its wording can show that a line is a header.
bool looksLikeTitle(const std::string& text) {
  const std::string title = lowered(text);
  for (const std::string word :
       {"id", "key", "name", "uuid", "guid", "hash", "token", "email", "value"})
    for (const std::string& form : {word, word + "s"})
      if (title == form || title.ends_with("_" + form) || title.ends_with(" " + form)) return true;
  return false;
}

struct Column {
  std::size_t index = 0;
  bool named = false;
};

Column chooseColumn(const CsvRow& first, const std::optional<std::string>& wanted) {
  const std::string choices = listOf(first.cells, [](const std::string& cell) {
                                return "'" + cell.substr(0, 30) + "'";
                              }).substr(0, 300);
  if (!wanted) {
    if (std::all_of(first.cells.begin() + 1, first.cells.end(), std::mem_fn(&std::string::empty)))
      return {};
    throw InputError(
        "the lines have " + std::to_string(first.cells.size()) + " columns (" + choices +
        "); choose one with --column, or remove the separators if these are formatted numbers");
  }
  if (const auto number = parseNumber(*wanted);
      number && number->bits >= 1 && number->bits <= first.cells.size())
    return {number->bits - 1, false};
  const auto matches = [&](const std::string& cell) {
    return lowered(validUtf8(cell)) == lowered(*wanted);
  };
  if (std::ranges::count_if(first.cells, matches) > 1)
    throw InputError("several columns are called '" + *wanted + "'; give its number");
  const auto found = std::ranges::find_if(first.cells, matches);
  if (found == first.cells.end())
    throw InputError("there is no column '" + *wanted + "'; the first line has " + choices);
  return {static_cast<std::size_t>(found - first.cells.begin()), true};
}

/// Some column has a word on top of a number.
bool titlesNumbers(const CsvRow& first, const CsvRow& second) {
  for (std::size_t at = 0; at < std::min(first.cells.size(), second.cells.size()); ++at)
    if (!first.cells[at].empty() && !looksNumeric(first.cells[at]) &&
        looksNumeric(second.cells[at]))
      return true;
  return false;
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

} // namespace

KeyFile parseKeyFile(std::string bytes, const KeyFileOptions& options) {
  const std::string decoded = decodeText(std::move(bytes));
  if (decoded.find('\0') != decoded.npos)
    throw InputError("it is not text; save it as CSV, or with one key a line");
  std::string_view text = decoded;
  const bool declared =
      text.size() > 5 && text.starts_with("sep=") && text[5] == '\n'; // As Excel writes it.
  CsvReader reader(text, declared ? text[4] : findSeparator(text));
  CsvRow first;
  if ((declared && !reader.next(first)) || !reader.next(first))
    throw InputError("it holds no keys");
  const Column column = chooseColumn(first, options.column);

  KeyFile file;
  std::vector<Cell> cells = {{first.line, first.cells[column.index]}};
  bool titled = column.named || looksLikeTitle(cells[0].text);
  for (CsvRow row; reader.next(row);) {
    if (cells.size() == 1 && row.cells.size() > 1 && titlesNumbers(first, row)) titled = true;
    if (row.cells.size() <= column.index)
      refuse({row.line, row.cells[0]},
             "starts a line that has no column " + std::to_string(column.index + 1));
    if (row.cells[column.index].empty())
      ++file.emptyCells;
    else
      cells.push_back({row.line, std::move(row.cells[column.index])});
  }
  const auto numeric = static_cast<std::size_t>(std::count_if(
      cells.begin() + 1, cells.end(), [](const Cell& cell) { return looksNumeric(cell.text); }));
  const bool mostlyNumbers =
      cells.size() == 1 ? looksNumeric(cells[0].text) : 2 * numeric >= cells.size() - 1;
  if (titled || (mostlyNumbers && !looksNumeric(cells[0].text)) || cells[0].text.empty())
    file.header = cells[0].text;

  const bool numbers =
      options.type == KeyType::Number || (options.type == KeyType::Auto && mostlyNumbers);
  for (std::size_t at = file.header ? 1 : 0; at < cells.size(); ++at) {
    if (cells[at].text.size() > kMaxStringBytes)
      refuse(cells[at], "is past the string length limit of 1 MiB");
    file.keys.push_back(numbers ? numberKey(cells[at], options.type)
                                : file.strings.intern(cells[at].text));
  }
  if (file.keys.empty()) throw InputError("it holds no keys");
  return file;
}

} // namespace luaadv
