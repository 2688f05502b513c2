#include "adversary/present/folding.hpp"

#include "adversary/support/format.hpp"

#include <algorithm>
#include <bit>
#include <clocale>
#include <cwchar>

namespace luaadv::present {
namespace {

/// By the C library's table, whatever the user's locale is. Without that table, one.
std::size_t columnsOfCharacter(wchar_t character) {
  static const auto unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  const auto before = uselocale(unicode);
  const int columns = wcwidth(character);
  uselocale(before);
  return columns < 0 ? 1 : static_cast<std::size_t>(columns);
}

/// Joins the pieces with blanks, as many to a line as fit. Later lines start with `continuation`.
Lines packed(const Lines& pieces, std::size_t width, const std::string& start,
             const std::string& continuation) {
  Lines lines = {start};
  for (const std::string& piece : pieces)
    if (&piece == pieces.data())
      lines.back() += piece;
    else if (columnsOf(lines.back()) + 1 + columnsOf(piece) <= width)
      lines.back() += " " + piece;
    else
      lines.push_back(continuation + piece);
  return lines;
}

Lines wordsOfProse(std::string_view text) {
  Lines words;
  bool joinsNext = false;
  for (const std::string& word : splitText(text, ' ')) {
    const bool joins = word == "=" || word == "*" || word == "log";
    if ((joins || joinsNext) && !words.empty())
      words.back() += " " + word;
    else
      words.push_back(word);
    joinsNext = joins;
  }
  return words;
}

/// Splits at each blank that follows `mark`, except inside a string.
Lines splitAfter(std::string_view code, std::string_view mark) {
  Lines pieces(1);
  bool quoted = false;
  bool escaped = false;
  for (const char c : code) {
    if (c == ' ' && !quoted && pieces.back().ends_with(mark))
      pieces.emplace_back();
    else
      pieces.back() += c;
    if (c == '"' && !escaped) quoted = !quoted;
    escaped = c == '\\' && !escaped;
  }
  return pieces;
}

/// The largest pieces that fit: statements, links of a chain, items of a list, or else words.
Lines piecesOfCode(std::string_view code, std::size_t width) {
  Lines pieces = {std::string(code)};
  for (const std::string_view mark : {";", "->", ",", ""}) {
    Lines smaller;
    for (const std::string& piece : pieces)
      std::ranges::move(columnsOf(piece) <= width ? Lines{piece} : splitAfter(piece, mark),
                        std::back_inserter(smaller));
    pieces = std::move(smaller);
  }
  return pieces;
}

} // namespace

std::size_t columnsOf(std::string_view text) {
  std::size_t columns = 0;
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const int length = std::countl_one(lead);
    wchar_t character = lead & (0x7F >> length);
    for (int more = 1; more < length && at < text.size(); ++more)
      character = character << 6 | (text[at++] & 0x3F);
    columns += length == 0 ? 1 : columnsOfCharacter(character);
  }
  return columns;
}

Lines foldedProse(std::string_view text, std::size_t width) {
  return packed(wordsOfProse(text), width, "", "");
}

Lines foldedCode(std::string_view line, std::size_t width) {
  if (columnsOf(line) <= width) return {std::string(line)};
  const std::string indent(std::min(line.find_first_not_of(' '), line.size()), ' ');
  const std::string deeper = indent + "  ";
  line.remove_prefix(indent.size());
  if (line.starts_with("-- ")) return packed(wordsOfProse(line), width, indent, indent + "-- ");

  constexpr std::string_view kDo = " do ";
  constexpr std::string_view kEnd = " end";
  if (const std::size_t opens = line.find(kDo); line.starts_with("for ") && line.ends_with(kEnd) &&
                                                opens < line.size() - kEnd.size() - kDo.size()) {
    line.remove_suffix(kEnd.size());
    Lines lines = foldedCode(indent + std::string(line.substr(0, opens)) + " do", width);
    const Lines body =
        piecesOfCode(line.substr(opens + kDo.size()), width - std::min(width, deeper.size()));
    std::ranges::move(packed(body, width, deeper, deeper), std::back_inserter(lines));
    lines.push_back(indent + "end");
    return lines;
  }
  return packed(piecesOfCode(line, width - std::min(width, deeper.size())), width, indent, deeper);
}

std::string wrapped(std::string_view text, std::size_t width, std::size_t indent) {
  std::string all;
  for (const std::string& line : foldedProse(text, width - std::min(width, indent)))
    all += std::string(all.empty() ? 0 : indent, ' ') + line + "\n";
  return all;
}

} // namespace luaadv::present
