#include "adversary/model/keys/csv.hpp"

#include "core/error.hpp"

#include <algorithm>

namespace luaadv::model {

std::string CsvReader::cell() {
  const auto isBlank = [&](char c) { return (c == ' ' || c == '\t') && c != separator_; };
  while (at_ < text_.size() && isBlank(text_[at_])) ++at_;
  std::string text;
  for (const std::size_t opened = line_; at_ < text_.size() && text_[at_] == '"';) {
    const std::size_t closing = text_.find('"', at_ + 1);
    if (closing == text_.npos)
      throw InputError("line " + std::to_string(opened) + ": a quote is never closed");
    const std::string_view quoted = text_.substr(at_ + 1, closing - at_ - 1);
    line_ += static_cast<std::size_t>(std::ranges::count(quoted, '\n'));
    text += quoted;
    at_ = closing + 1;
    if (at_ < text_.size() && text_[at_] == '"') text += '"';
  }
  const std::size_t quotedLength = text.size();
  while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') text += text_[at_++];
  while (text.size() > quotedLength && isBlank(text.back())) text.pop_back();
  return text;
}

bool CsvReader::next(CsvRow& row) {
  while (at_ < text_.size()) {
    row.line = line_;
    row.cells.clear();
    for (bool more = true; more; at_ = std::min(at_ + 1, text_.size())) {
      row.cells.push_back(cell());
      more = at_ < text_.size() && text_[at_] != '\n';
    }
    ++line_;
    const bool isFence = row.cells.size() == 1 && row.cells[0].starts_with("```");
    if (!isFence && !std::ranges::all_of(row.cells, &std::string::empty)) return true;
  }
  return false;
}

} // namespace luaadv::model
