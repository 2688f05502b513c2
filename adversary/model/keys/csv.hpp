#pragma once

#include "adversary/layers.hpp"

#include <string>
#include <vector>

namespace luaadv::model {

struct CsvRow {
  std::size_t line = 0;
  std::vector<std::string> cells;
};

/// Reads decoded text one row at a time, skipping blank rows and Markdown's fences. Cells lose
/// their quotes and the blanks around them. Throws InputError at a quote that is never closed.
class CsvReader {
public:
  /// With the separator '\n', each row is one cell.
  CsvReader(std::string_view text, char separator) : text_(text), separator_(separator) {}

  bool next(CsvRow& row);

private:
  std::string cell();

  std::string_view text_;
  char separator_;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

} // namespace luaadv::model
