#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace luaadv::support {

/// `1,234,567`
std::string grouped(std::uint64_t count);
/// For a size or a length, which is never negative.
inline std::string grouped(std::signed_integral auto count) {
  return grouped(static_cast<std::uint64_t>(count));
}
/// `1 rehash`, `2 rehashes`
std::string counted(std::uint64_t count, std::string_view one, std::string_view many);
/// About three significant digits, never in exponent form.
std::string rounded(double number);
/// `3.2 ms` or `1.25 s`
std::string duration(double seconds);
/// `46%`
std::string percentText(double share);
/// `3.2 kB` or `125 MB`
std::string bytesText(double bytes);

std::string joined(const std::vector<std::string>& parts, std::string_view separator);
/// `a, b, c and 5 more`
std::string someOf(std::vector<std::string> items, std::size_t most,
                   std::string_view separator = ", ");
/// Takes blanks and a whole number off the front of `text`; 0 if there is none.
std::uint64_t takeNumber(std::string_view& text);
/// `text` with `by` in place of each `part`, which is not empty.
std::string replaced(std::string_view text, std::string_view part, std::string_view by);
std::vector<std::string> splitText(std::string_view text, char separator);

/// Where it protects the next letter.
enum class Backslash : std::uint8_t { OutsideQuotes, Anywhere };
struct QuotedWords {
  std::vector<std::string> words;
  bool hasOpenQuote = false;
};
/// Splits at blanks, which quotes and a backslash protect. Nothing is expanded.
QuotedWords quotedWords(std::string_view text, Backslash backslash);

/// `text` with each byte that is not part of valid UTF-8 read as Latin-1.
std::string validUtf8(std::string_view text);

/// `text` as one line of valid UTF-8 that cannot steer a terminal.
std::string printable(std::string_view text);

/// `text` as it may stand in HTML or XML, in an element or in an attribute.
std::string escapedMarkup(std::string_view text);

/// `word` as a shell would have to be given it.
std::string shellWord(std::string_view word);

} // namespace luaadv::support
