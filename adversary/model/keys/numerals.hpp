// Numbers as people and spreadsheets write them.
#pragma once

#include "adversary/layers.hpp"

#include <optional>
#include <string>

namespace luaadv::model {

/// A number, or one as a spreadsheet formats it: 1,234 or 1 234 or 1,2E+17.
bool looksNumeric(const std::string& text);

/// A whole number with a mark between its groups of three digits.
struct GroupedNumber {
  std::string digits; ///< With its sign.
  std::string mark;
  std::size_t marks = 0;

  static std::optional<GroupedNumber> parse(const std::string& text);
  /// One point or one comma may be a decimal mark, and three points an IP address.
  bool isAmbiguous() const {
    return (marks == 1 && (mark == "." || mark == ",")) || (marks == 3 && mark == ".");
  }
};

} // namespace luaadv::model
