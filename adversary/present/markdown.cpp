#include "adversary/present/markdown.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::present {
namespace {

/// An underscore within a word is no markup, and C has many.
std::string escapedMarkdown(std::string_view raw) {
  constexpr std::string_view kSpecial = "\\`*[]<>|&~$#@!";
  const std::string text = printable(raw);
  const auto inWord = [&](std::size_t at) {
    return at < text.size() && std::isalnum(static_cast<unsigned char>(text[at])) != 0;
  };
  std::string escaped;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (kSpecial.find(text[at]) != kSpecial.npos ||
        (text[at] == '_' && !(inWord(at - 1) && inWord(at + 1))))
      escaped += '\\';
    escaped += text[at];
  }
  return escaped;
}

struct MarkdownOf {
  std::string operator()(const Heading& heading) const {
    return "#### " + escapedMarkdown(heading.phrase.text) + "\n\n";
  }
  std::string operator()(const Paragraph& paragraph) const {
    return escapedMarkdown(paragraph.phrase.text) + "\n\n";
  }
  std::string operator()(const Listing& listing) const {
    std::string fence = "```";
    while (listing.text.find(fence) != std::string::npos) fence += '`';
    std::string text = fence + "\n";
    for (const std::string& line : splitText(listing.text, '\n')) text += printable(line) + "\n";
    return text + fence + "\n\n";
  }
  std::string operator()(const Bullets& bullets) const {
    std::string text;
    for (const Phrase& item : bullets.items) text += "- " + escapedMarkdown(item.text) + "\n";
    return text + "\n";
  }
  std::string operator()(const Fold& fold) const {
    std::string text =
        "<details><summary>" + escapedMarkup(printable(fold.summary)) + "</summary>\n\n";
    for (const auto& [caption, listing] : fold.items)
      text += (*this)(Paragraph{caption}) + (listing.text.empty() ? "" : (*this)(listing));
    return text + "</details>\n\n";
  }
  std::string operator()(const Grid& grid) const {
    std::string titles;
    std::string rule;
    for (std::size_t column = 0; column < grid.columns.size(); ++column) {
      titles += "| " + escapedMarkdown(grid.columns[column].title) + " ";
      rule += grid.isNumeric(column) ? "|--:" : "|---";
    }
    std::string text = titles + "|\n" + rule + "|\n";
    for (const Grid::Row& row : grid.rows) {
      for (const Phrase& cell : row) {
        const std::string weight = cell.tone == Tone::Bad ? "**" : "";
        text += "| " + weight + escapedMarkdown(cell.text) + weight + " ";
      }
      text += "|\n";
    }
    return text + "\n";
  }
  std::string operator()(const Plot&) const { return {}; }
  std::string operator()(const Cards&) const { return {}; }
  std::string operator()(const SourceView&) const { return {}; }
  std::string operator()(const FlameGraph&) const { return {}; }
};

} // namespace

std::string markdownText(const Document& document) {
  std::string text = "### " + escapedMarkdown(document.answer.text) + "\n\n";
  for (const auto& [content, medium] : document.blocks)
    if (medium != Document::Medium::Terminal) text += std::visit(MarkdownOf{}, content);
  return text + "<!-- " + std::string(kStamp) + " -->\n";
}

} // namespace luaadv::present
