#include "adversary/support/format.hpp"

#include "core/case/text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <utility>

namespace luaadv::support {
namespace {

/// The length of the valid UTF-8 character that `text` starts with, or 0.
std::size_t characterLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length == 0) return 1;
  if (length == 1 || length > 4 || length > text.size()) return 0;
  std::uint32_t point = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1))
    point = point << 6 | (static_cast<unsigned char>(c) & 0x3FU);
  std::string canonical;
  appendUtf8(canonical, point);
  const bool isCharacter = point <= 0x10FFFF && point >> 11 != 0x1B && point >> 1 != 0x7FFF;
  return isCharacter && canonical == text.substr(0, length) ? length : 0;
}

} // namespace

std::string grouped(std::uint64_t count) {
  const std::string digits = std::to_string(count);
  std::string text;
  for (std::size_t at = 0; at < digits.size(); ++at) {
    if (at > 0 && (digits.size() - at) % 3 == 0) text += ',';
    text += digits[at];
  }
  return text;
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  return grouped(count) + " " + std::string(count == 1 ? one : many);
}

std::string rounded(double number) {
  if (number >= 99.95) return grouped(static_cast<std::uint64_t>(std::llround(number)));
  std::array<char, 400> digits{};
  const int decimals = number >= 9.995 ? 1 : 2;
  return {
      digits.data(),
      std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed, decimals).ptr};
}

std::string shellWord(std::string_view word) {
  const auto isPlain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("%+,-./:=@_").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, isPlain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string duration(double seconds) {
  return seconds < 1 ? rounded(seconds * 1000) + " ms" : rounded(seconds) + " s";
}

std::string percentText(double share) {
  return std::to_string(std::lround(100 * std::min(share, 1.0))) + "%";
}

std::string bytesText(double bytes) {
  return bytes < 1e6 ? rounded(bytes / 1e3) + " kB" : rounded(bytes / 1e6) + " MB";
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts)
    text += std::string(&part == parts.data() ? "" : separator) + part;
  return text;
}

std::string someOf(std::vector<std::string> items, std::size_t most, std::string_view separator) {
  const std::size_t more = items.size() - std::min(items.size(), most);
  items.resize(items.size() - more);
  return joined(items, separator) + (more > 0 ? " and " + grouped(more) + " more" : "");
}

QuotedWords quotedWords(std::string_view text, Backslash backslash) {
  std::vector<std::string> words;
  bool inWord = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (quote == 0 && std::isspace(static_cast<unsigned char>(letter)) != 0) {
      inWord = false;
      continue;
    }
    if (!std::exchange(inWord, true)) words.emplace_back();
    if (letter == '\\' && (quote == 0 || backslash == Backslash::Anywhere) && at + 1 < text.size())
      words.back() += text[++at];
    else if (quote == 0 ? letter == '\'' || letter == '"' : letter == quote)
      quote = quote == 0 ? letter : '\0';
    else
      words.back() += letter;
  }
  return {std::move(words), quote != 0};
}

std::uint64_t takeNumber(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
  std::uint64_t number = 0;
  const char* end = std::from_chars(text.data(), text.data() + text.size(), number).ptr;
  text.remove_prefix(static_cast<std::size_t>(end - text.data()));
  return number;
}

std::string replaced(std::string_view text, std::string_view part, std::string_view by) {
  std::string result;
  for (std::size_t at = 0; (at = text.find(part)) != text.npos;
       text.remove_prefix(at + part.size()))
    result.append(text.substr(0, at)).append(by);
  return result.append(text);
}

std::vector<std::string> splitText(std::string_view text, char separator) {
  std::vector<std::string> parts;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find(separator), text.size());
    parts.emplace_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return parts;
}

std::string printable(std::string_view text) {
  std::string line = validUtf8(text);
  for (char& c : line)
    if ((c >= 0 && c < ' ') || c == '\177') c = c == '\n' || c == '\t' ? ' ' : '?';
  // U+0080 to U+009F are controls too.
  for (std::size_t at = 0; (at = line.find('\xC2', at)) != line.npos; ++at)
    if (static_cast<unsigned char>(line[at + 1]) < 0xA0) line.replace(at, 2, "?");
  return line;
}

std::string escapedMarkup(std::string_view text) {
  std::string escaped;
  for (const char c : validUtf8(text)) {
    if (c == '&' || c == '<' || c == '>' || c == '"' || c == '\'')
      escaped += "&#" + std::to_string(int{c}) + ";";
    else
      escaped +=
          c >= 0 && c < ' ' && c != '\n' && c != '\t' ? '?' : c; // XML has no way to write these.
  }
  return escaped;
}

std::string validUtf8(std::string_view text) {
  std::string valid;
  while (!text.empty()) {
    const std::size_t length = characterLength(text);
    if (length == 0)
      appendUtf8(valid, static_cast<unsigned char>(text[0]));
    else
      valid += text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return valid;
}

} // namespace luaadv::support
