#include "adversary/model/keys/layout.hpp"

#include "adversary/model/keys/csv.hpp"
#include "adversary/model/keys/numerals.hpp"
#include "adversary/support/format.hpp"
#include "core/case/numbers.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <map>
#include <span>

namespace luaadv::model {
namespace {

/// A header is looked for below so many rows, and what is usual below it is learnt from so many.
constexpr std::size_t kMostRowsAbove = 30;
constexpr std::size_t kRowsExamined = 200;

using Rows = std::vector<CsvRow>;

std::string lowered(std::string text) {
  for (char& c : text)
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  return text;
}

/// Above string keys, only its wording can show that a line is a header.
bool looksLikeTitle(const std::string& text) {
  const std::string title = lowered(text);
  for (const std::string word : {"id", "key", "name", "uuid", "guid", "hash", "token", "email",
                                 "value", "url", "path", "address"})
    for (const std::string& form : {word, word + "s"})
      if (title == form || title.ends_with("_" + form) || title.ends_with(" " + form)) return true;
  return false;
}

bool isProse(const std::string& text) { return text.find_first_of(" #:") != text.npos; }

std::size_t filledCells(const CsvRow& row) {
  return row.cells.size() - static_cast<std::size_t>(std::ranges::count(row.cells, ""));
}

/// The first rows under one separator.
class Sheet {
public:
  /// Throws InputError at a quote that is never closed.
  Sheet(std::string_view text, char separator, std::size_t firstLine) : separator_(separator) {
    CsvReader reader(text, separator);
    for (CsvRow row; rows_.size() < kRowsExamined && reader.next(row);)
      if (row.line >= firstLine) rows_.push_back(row);
    std::map<std::size_t, std::size_t> rowsByWidth;
    for (const CsvRow& row : body()) ++rowsByWidth[row.cells.size()];
    for (const auto& [width, count] : rowsByWidth)
      if (count >= evenRows_) std::tie(width_, evenRows_) = std::pair(width, count);
  }

  char separator() const { return separator_; }
  const Rows& rows() const { return rows_; }
  std::size_t width() const { return width_; }
  /// Nearly every row has more than one cell, or has just as many.
  bool isSplit() const {
    const auto split = static_cast<std::size_t>(
        std::ranges::count_if(body(), [](const CsvRow& row) { return row.cells.size() > 1; }));
    return !rows_.empty() && width_ > 1 && 4 * split >= 3 * body().size();
  }
  bool isEven() const { return 10 * evenRows_ > 9 * body().size(); }
  bool isNumeric(std::size_t column) const {
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const CsvRow& row : body())
      if (column < row.cells.size() && !row.cells[column].empty())
        ++(looksNumeric(row.cells[column]) ? numbers : words);
    return numbers > 0 && numbers >= words;
  }
  bool hasNumbers() const {
    for (std::size_t column = 0; column < width_; ++column)
      if (isNumeric(column)) return true;
    return false;
  }
  /// Whether any but the first column holds something.
  bool hasColumns() const {
    return std::ranges::any_of(body(), [](const CsvRow& row) {
      return filledCells(row) > (row.cells[0].empty() ? 0 : 1);
    });
  }

  /// A title or a note: it has fewer cells than the table, or only one that is filled.
  bool isRemark(const CsvRow& row) const {
    return row.cells.size() < width_ ||
           (filledCells(row) == 1 && filledCells(rows_.back()) > 1 && !looksNumeric(row.cells[0]));
  }
  std::optional<std::size_t> rowNaming(const std::string& name) const;
  std::optional<std::size_t> likelyHeader() const;

private:
  /// What lies below any titles and notes, even in a short file.
  std::span<const CsvRow> body() const {
    std::size_t notes = 0;
    while (notes < rowsAbove() && readsAsANote(rows_[notes])) ++notes;
    if (notes + 2 > rows_.size() || notes > kMostRowsAbove) notes = 0; // They are the keys.
    return std::span(rows_).subspan(std::min((notes + rows_.size()) / 2, rowsAbove()));
  }
  bool readsAsANote(const CsvRow& row) const {
    const CsvRow& last = rows_.back();
    if (last.cells.size() == 1) return isProse(row.cells[0]) && !looksNumeric(row.cells[0]);
    return row.cells.size() != last.cells.size() ||
           (filledCells(row) == 1 && filledCells(last) > 1);
  }
  /// With the header.
  std::size_t rowsAbove() const { return std::min(rows_.size(), kMostRowsAbove + 1); }

  char separator_;
  Rows rows_;
  std::size_t width_ = 1;
  std::size_t evenRows_ = 0;
};

bool isCalled(const std::string& cell, const std::string& name) {
  return lowered(validUtf8(cell)) == lowered(name);
}

std::optional<std::size_t> Sheet::rowNaming(const std::string& name) const {
  std::optional<std::size_t> found;
  for (std::size_t at = 0; at < rowsAbove() && (!found || isRemark(rows_[*found])); ++at)
    if (std::ranges::any_of(rows_[at].cells,
                            [&](const auto& cell) { return isCalled(cell, name); }))
      found = at;
  return found;
}

/// The last row that has words on top of numbers, or else the first that reads like titles.
std::optional<std::size_t> Sheet::likelyHeader() const {
  std::vector<std::size_t> numeric;
  for (std::size_t column = 0; column < width_; ++column)
    if (isNumeric(column)) numeric.push_back(column);
  std::optional<std::size_t> header;
  for (std::size_t at = 0; at < rowsAbove() && !numeric.empty(); ++at) {
    const CsvRow& row = rows_[at];
    if (isRemark(row)) continue;
    const auto words = std::ranges::count_if(numeric, [&](std::size_t column) {
      return !row.cells[column].empty() && !looksNumeric(row.cells[column]);
    });
    // Below a header, a row with any number in its place is data, even if it is faulty.
    if (words < (header ? std::ssize(numeric) : 1)) break;
    header = at;
  }
  if (header) return header;
  for (std::size_t at = 0; at < rowsAbove(); ++at) {
    const CsvRow& row = rows_[at];
    if (isRemark(row)) continue;
    // Keys may be called "name" too, so only prose may stand above such a header.
    if (std::ranges::any_of(row.cells, looksLikeTitle) &&
        !(at + 1 < rows_.size() && row.cells[0].find(' ') != std::string::npos &&
          std::ranges::any_of(rows_[at + 1].cells, looksLikeTitle)))
      return at;
    if (!isProse(row.cells[0]) && (at > 0 || rows_.size() <= 2)) break;
  }
  return std::nullopt;
}

/// The comma, semicolon, tab or bar that splits the rows, if one does. One that splits them evenly
/// comes first.
std::optional<Sheet> splitSheet(std::string_view text) {
  if (text.size() > 5 && text.starts_with("sep=") && text[5] == '\n') // As Excel writes it.
    return Sheet(text, text[4], 2);
  std::optional<Sheet> ragged;
  for (const char separator : {'\t', ';', ',', '|'}) {
    try {
      Sheet sheet(text, separator, 1);
      if (sheet.isSplit() && sheet.isEven()) return sheet;
      if (sheet.isSplit() && !ragged) ragged = sheet;
    } catch (const InputError&) {
      continue; // Its quotes make no sense with this separator.
    }
  }
  return ragged;
}

std::string cellsText(const CsvRow& row) {
  return listOf(row.cells, [](const std::string& cell) { return "'" + cell.substr(0, 30) + "'"; })
      .substr(0, 300);
}

std::optional<std::size_t> columnNumber(const KeyFileOptions& options) {
  const auto number = options.column ? parseNumber(*options.column) : std::nullopt;
  if (!number || number->kind != Kind::Integer || number->asInteger() < 1) return std::nullopt;
  return number->bits - 1;
}

/// Whether the separator is only a part of the keys.
bool isOneColumn(const Sheet& split, const Sheet& lines, const KeyFileOptions& options) {
  if (!split.hasColumns()) return false;
  const auto header = options.header == HasHeader::No ? std::nullopt : split.likelyHeader();
  if (header && split.rows()[*header].cells.size() > 1) return false;
  const auto above = lines.likelyHeader();
  const auto isAlone = [&](std::optional<std::size_t> row) {
    return row && lines.rows()[*row].cells[0].find(split.separator()) == std::string::npos;
  };
  if (options.column)
    return columnNumber(options).value_or(0) == 0 && options.header != HasHeader::No &&
           isAlone(columnNumber(options) ? above : lines.rowNaming(*options.column));
  return isAlone(above) || options.type == KeyType::String || !split.hasNumbers() ||
         (!split.isEven() && !split.isNumeric(0));
}

std::size_t columnOf(const Sheet& sheet, const CsvRow& first, const KeyFileOptions& options) {
  if (!options.column) {
    const bool onlyFirstIsKey =
        looksLikeTitle(first.cells[0]) && std::ranges::count_if(first.cells, looksLikeTitle) == 1;
    if (!sheet.hasColumns() || (onlyFirstIsKey && options.header != HasHeader::No)) return 0;
    throw InputError("the lines have " + std::to_string(first.cells.size()) + " columns (" +
                     cellsText(first) +
                     "); choose one with --column, or pass --key-type string --no-header if each "
                     "whole line is a key");
  }
  if (const auto number = columnNumber(options); number && *number < first.cells.size())
    return *number;
  const auto matches = [&](const std::string& cell) { return isCalled(cell, *options.column); };
  if (std::ranges::count_if(first.cells, matches) > 1)
    throw InputError("several columns are called '" + *options.column + "'; give its number");
  const auto found = std::ranges::find_if(first.cells, matches);
  if (found == first.cells.end())
    throw InputError("there is no column '" + *options.column + "'; line " +
                     std::to_string(first.line) + " has " + cellsText(first));
  return static_cast<std::size_t>(found - first.cells.begin());
}

/// `--column` on a file with no separator, whose lines are a number and something else.
void refuseBlanksAsSeparator(const Sheet& lines) {
  const auto startsOrEndsWithNumber = [](const CsvRow& row) {
    const std::string& text = row.cells[0];
    return text.find(' ') != text.npos && !looksNumeric(text) &&
           (looksNumeric(text.substr(0, text.find(' '))) ||
            looksNumeric(text.substr(text.rfind(' ') + 1)));
  };
  if (2 * std::ranges::count_if(lines.rows(), startsOrEndsWithNumber) < std::ssize(lines.rows()))
    return;
  const CsvRow& row = *std::ranges::find_if(lines.rows(), startsOrEndsWithNumber);
  throw InputError(
      "line " + std::to_string(row.line) + ": " + cellsText(row) +
      " is ambiguous: it may be one key, or columns with blanks between them; separate "
      "columns with commas or tabs, or pass --key-type string to take whole lines");
}

/// A table that only its quotes keep from being one is not a list of whole lines.
void refuseOpenQuote(std::string_view text, const Sheet& lines, const KeyFileOptions& options) {
  if (text.find('"') == text.npos) return;
  std::string unquoted(text);
  std::erase(unquoted, '"');
  if (const auto table = splitSheet(unquoted); table && !isOneColumn(*table, lines, options))
      [[maybe_unused]]
    const Sheet refused(text, table->separator(), 1);
}

Sheet chooseSheet(std::string_view text, const KeyFileOptions& options) {
  const std::optional<Sheet> split = splitSheet(text);
  if (split && text.starts_with("sep=")) return *split;
  std::optional<Sheet> lines;
  try {
    lines.emplace(text, '\n', 1);
  } catch (const InputError&) {
    if (!split) throw;
  }
  if (split && (!lines || !isOneColumn(*split, *lines, options))) return *split;
  if (lines->rows().empty()) return *lines;
  if (!split) refuseOpenQuote(text, *lines, options);
  if (options.column && options.type != KeyType::String && !split) refuseBlanksAsSeparator(*lines);
  return *lines;
}

} // namespace

bool isTotalRow(const CsvRow& row) {
  const auto label = std::ranges::find_if(row.cells, std::not_fn(&std::string::empty));
  std::string word = lowered(*label);
  if (word.ends_with(':')) word.pop_back();
  return word == "total" || word == "totals" || word == "grand total" || word == "sum";
}

KeyLayout findLayout(std::string_view text, const KeyFileOptions& options) {
  const Sheet sheet = chooseSheet(text, options);
  const Rows& rows = sheet.rows();
  if (rows.empty()) throw InputError("it holds no keys");
  const auto firstFull =
      std::ranges::find_if_not(rows, [&](const CsvRow& row) { return sheet.isRemark(row); });
  const auto top = static_cast<std::size_t>(firstFull == rows.end() ? 0 : firstFull - rows.begin());
  const bool named =
      options.column && columnNumber(options).value_or(sheet.width()) >= sheet.width();
  if (named && options.header == HasHeader::No && !columnNumber(options))
    throw InputError("with --no-header, --column takes a number from 1");

  std::optional<std::size_t> header = named ? sheet.rowNaming(*options.column) : std::nullopt;
  if (!header && options.header != HasHeader::No) header = sheet.likelyHeader();
  if (!header && options.header == HasHeader::Yes) header = top;
  const std::size_t first = header.value_or(top);
  KeyLayout layout{.separator = sheet.separator(),
                   .column = columnOf(sheet, rows[first], options),
                   .firstLine = rows[first].line,
                   .rowsAbove = first,
                   .fields = header ? rows[first].cells.size() : sheet.width(),
                   .usualFields = sheet.width()};
  if (header) layout.header = rows[first].cells[layout.column];
  return layout;
}

} // namespace luaadv::model
