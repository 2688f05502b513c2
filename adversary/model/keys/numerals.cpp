#include "adversary/model/keys/numerals.hpp"

#include "core/case/numbers.hpp"

#include <algorithm>
#include <array>

namespace luaadv::model {

bool looksNumeric(const std::string& text) {
  if (parseNumber(text) || GroupedNumber::parse(text)) return true;
  return text.find(',') != text.npos && text.find_first_of("0123456789") != text.npos &&
         text.find_first_not_of("0123456789,.E+-") == text.npos;
}

std::optional<GroupedNumber> GroupedNumber::parse(const std::string& text) {
  constexpr const char* kDigits = "0123456789";
  constexpr std::size_t kGroup = 3;
  // The last four are no-break spaces and a curly apostrophe, in Latin-1 and in UTF-8.
  constexpr std::array<std::string_view, 8> kMarks = {
      ",", ".", " ", "'", "\xA0", "\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x99"};
  const std::size_t sign = text.starts_with('-') ? 1 : 0;
  std::size_t at = text.find_first_not_of(kDigits, sign);
  if (at == text.npos || at == sign || at - sign > kGroup || text[sign] == '0') return std::nullopt;
  GroupedNumber number{text.substr(0, at), text.substr(at, text.find_first_of(kDigits, at) - at)};
  if (std::ranges::count(kMarks, number.mark) == 0) return std::nullopt;
  for (; at < text.size(); at += kGroup, ++number.marks) {
    if (text.compare(at, number.mark.size(), number.mark) != 0) return std::nullopt;
    at += number.mark.size();
    const std::string group = text.substr(at, kGroup);
    if (group.size() < kGroup || group.find_first_not_of(kDigits) != group.npos)
      return std::nullopt;
    number.digits += group;
  }
  return number;
}

} // namespace luaadv::model
