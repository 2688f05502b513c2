#include "adversary/present/text.hpp"

#include "adversary/present/folding.hpp"
#include "adversary/support/format.hpp"

namespace luaadv::present {
namespace {

constexpr std::string_view kListingIndent = "    ";

std::string withAttribute(const char* attribute, const std::string& text) {
  return std::string("\033[") + attribute + "m" + text + "\033[0m";
}

enum class Weight : std::uint8_t { Normal, Bold };

struct TextOf {
  const Screen& screen;

  /// Each line has its own colour codes, so that a pager or grep can show it alone.
  std::string prose(const Phrase& phrase, Weight weight) const {
    std::string text;
    for (const std::string& line : foldedProse(printable(phrase.text), screen.proseColumns())) {
      const std::string painted = screen.painted(line, phrase.tone);
      text += (weight == Weight::Bold ? screen.bold(painted) : painted) + "\n";
    }
    return text;
  }

  std::string operator()(const Heading& heading) const {
    return "\n" + prose(heading.phrase, Weight::Bold);
  }
  std::string operator()(const Paragraph& paragraph) const {
    return prose(paragraph.phrase, Weight::Normal);
  }
  std::string operator()(const Bullets& bullets) const {
    std::string text;
    for (const Phrase& item : bullets.items)
      text += prose({"- " + item.text, item.tone}, Weight::Normal);
    return text;
  }
  std::string operator()(const Fold& fold) const { return prose(fold.summary, Weight::Normal); }
  std::string operator()(const Grid& grid) const { return gridText(grid, screen); }
  std::string operator()(const Plot&) const { return {}; }
  std::string operator()(const Cards&) const { return {}; }
  std::string operator()(const SourceView&) const { return {}; }
  std::string operator()(const FlameGraph&) const { return {}; }
  std::string operator()(const Listing& listing) const {
    std::string text;
    for (const std::string& line : splitText(listing.text, '\n'))
      for (const std::string& part :
           foldedCode(printable(line), screen.columns - kListingIndent.size()))
        text += std::string(kListingIndent) + part + "\n";
    return text;
  }
};

} // namespace

std::string Screen::painted(const std::string& text, Tone tone) const {
  if (!colour || tone == Tone::Plain) return text;
  constexpr const char* kRed = "31";
  constexpr const char* kGreen = "32";
  constexpr const char* kYellow = "33";
  return withAttribute(tone == Tone::Good ? kGreen : tone == Tone::Bad ? kRed : kYellow, text);
}

std::string Screen::bold(const std::string& text) const {
  return colour ? withAttribute("1", text) : text;
}

std::string terminalText(const Document& document, const Screen& screen) {
  const TextOf textOf{screen};
  std::string text = textOf.prose(document.answer, Weight::Bold);
  for (const auto& [content, medium] : document.blocks)
    if (medium != Document::Medium::Page) text += std::visit(textOf, content);
  return text;
}

} // namespace luaadv::present
