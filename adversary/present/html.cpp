#include "adversary/present/html.hpp"

#include "adversary/present/flame_graph.hpp"
#include "adversary/present/folding.hpp"
#include "adversary/present/svg.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <array>

namespace luaadv::present {
namespace {

constexpr const char* kPageStyle = R"(
:root { color-scheme: light dark; --ink: #1f2328; --faint: #59636e; --paper: #fff; --shade: #f3f5f7;
  --rule: #d0d7de; --good: #116329; --warning: #7d4e00; --bad: #b3121d }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --faint: #9aa5b1; --paper: #0d1117; --shade: #1a2029; --rule: #363d47;
    --good: #56d364; --warning: #e3b341; --bad: #ff8b84 }
}
body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 78rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
p { max-width: 52rem }
.good { color: var(--good) }
.warning { color: var(--warning) }
.bad { color: var(--bad) }
h1 { font-size: 1.4rem; line-height: 1.3; margin: .5rem 0; padding: .75rem 1rem; border-radius: 6px;
  border-left: 6px solid; background: var(--shade) }
h2 { font-size: 1.15rem; margin-top: 2rem; padding-top: 1rem; border-top: 1px solid var(--rule) }
.origin { max-width: none; margin-top: 0; font-size: .85rem; color: var(--faint) }
pre { background: var(--shade); padding: .75rem; border-radius: 6px; font-size: .85rem;
  white-space: pre-wrap }
.grid { overflow-x: auto }
table { border-collapse: collapse; margin: .5rem 0; font-size: .9rem; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .5rem; text-align: left; border-bottom: 1px solid var(--rule);
  overflow-wrap: normal }
th { vertical-align: bottom }
td { vertical-align: top }
td span { display: inline-block; white-space: nowrap }
td.good, td.warning, td.bad { font-weight: 600 }
tr.failing { background: #f0443818 }
.number { text-align: right }
figure { display: inline-block; vertical-align: top; width: 34rem; max-width: 100%; margin: .75rem 1rem .75rem 0 }
figcaption { font-weight: 600 }
svg { width: 100%; height: auto }
.cards { display: grid; gap: .75rem; grid-template-columns: repeat(auto-fill, minmax(min(19rem, 100%), 1fr)) }
.card { display: flex; flex-direction: column; padding: .6rem .75rem; border: 1px solid var(--rule);
  border-radius: 6px }
.card.failing { border-color: var(--bad) }
.card h3 { margin: 0; font-size: 1rem }
.card p { margin: 0; font-size: .85rem }
.card .standing { font-weight: 600 }
.card svg { margin-top: auto; padding-top: .5rem }
.source { background: var(--shade); padding: .5rem 0; border-radius: 6px; font: .85rem/1.5 monospace }
.source div { display: grid; grid-template-columns: 6ch minmax(0, 1fr) auto; gap: 0 1rem; padding-right: .75rem }
.source .after-gap { margin-top: .5rem; padding-top: .5rem; border-top: 1px dashed var(--rule) }
.source .number { color: var(--faint); user-select: none }
.source code { white-space: pre-wrap; font: inherit; color: var(--ink); tab-size: 4 }
.source .added { background: #2ea04326 }
.source .removed { background: #f0443820 }
.source div.bad { background: #f0443828; font-weight: 600 }
.source div.warning { background: #e3b34128; font-weight: 600 }
@media (max-width: 40rem) { h1 { font-size: 1.15rem } }
)";

/// A table that needs more than the window has becomes one block for each row, with the titles
/// beside the cells, so that nothing is clipped. Its class says how many characters it needs.
struct Breakpoint {
  std::size_t characters = 0;
  std::size_t rem = 0;
};
/// The narrowest phone holds this many, and each breakpoint the characters of the next.
constexpr std::array kBreakpoints = {Breakpoint{38, 34}, Breakpoint{60, 50}, Breakpoint{90, 66}};
/// The padding of a cell, in characters.
constexpr std::size_t kCellPadding = 2;

std::string stackingStyle() {
  std::string style;
  for (const auto& [characters, rem] : kBreakpoints)
    style += "@media (max-width: " + std::to_string(rem) + "rem) { .over" +
             std::to_string(characters) + R"( {
  & table, & tbody { display: block }
  & thead { display: none }
  & tr { display: flex; flex-wrap: wrap; gap: 0 1rem; padding: .4rem; border-bottom: 1px solid var(--rule) }
  & td { padding: 0; border: 0; text-align: left; overflow-wrap: anywhere }
  & td:first-child { width: 100%; font-weight: 600 }
  & td::before { content: attr(data-title) ": "; font-weight: 400; color: var(--faint) }
} }
)";
  return style;
}

std::string element(const std::string& tag, std::string_view text,
                    const std::string& attributes = {}) {
  return "<" + tag + attributes + ">" + escapedMarkup(text) + "</" + tag + ">";
}

/// What stands between a pair of backticks is set as code.
std::string proseElement(const std::string& tag, const std::string& text,
                         const std::string& attributes = {}) {
  std::string html = escapedMarkup(text);
  for (std::size_t open = html.find('`'), close = 0;
       open != html.npos && (close = html.find('`', open + 1)) != html.npos;
       open = html.find('`', close))
    html.replace(close, 1, "</code>").replace(open, 1, "<code>");
  return "<" + tag + attributes + ">" + html + "</" + tag + ">";
}

std::string classOf(Tone tone, std::string others = {}) {
  constexpr std::array kNames = {"", "good", "warning", "bad"};
  if (tone != Tone::Plain)
    others += std::string(others.empty() ? "" : " ") + kNames.at(static_cast<std::size_t>(tone));
  return others.empty() ? "" : " class=\"" + others + "\"";
}

/// The parts of a cell that each stay on one line: a name or a figure whole, each side of a
/// change, and the words of prose.
Lines unbrokenParts(const std::string& cell) {
  constexpr std::size_t kLongestUnbroken = 16;
  if (const std::size_t arrow = cell.find(kBecomes); arrow != cell.npos)
    return {cell.substr(0, arrow), cell.substr(arrow + 1)};
  return columnsOf(cell) <= kLongestUnbroken ? Lines{cell} : foldedProse(cell, 1);
}

std::string widthClassOf(const Grid& grid) {
  std::size_t characters = 0;
  for (std::size_t column = 0; column < grid.columns.size(); ++column) {
    std::size_t widest = 0;
    const auto makeRoom = [&](const Lines& parts) {
      for (const std::string& part : parts) widest = std::max(widest, columnsOf(validUtf8(part)));
    };
    makeRoom(foldedProse(grid.columns[column].title, 1));
    for (const Grid::Row& row : grid.rows) makeRoom(unbrokenParts(row[column].text));
    characters += widest + kCellPadding;
  }
  std::string name;
  for (const Breakpoint& breakpoint : kBreakpoints)
    if (characters > breakpoint.characters) name = " over" + std::to_string(breakpoint.characters);
  return name;
}

std::string cellHtml(const std::string& text) {
  std::string html;
  for (const std::string& part : unbrokenParts(text))
    html += (html.empty() ? "" : " ") +
            (part.find_first_of(" -") == part.npos ? escapedMarkup(part) : element("span", part));
  return html;
}

struct HtmlOf {
  std::string operator()(const Heading& heading) const {
    return proseElement("h2", heading.phrase.text, classOf(heading.phrase.tone));
  }
  std::string operator()(const Paragraph& paragraph) const {
    return proseElement("p", paragraph.phrase.text, classOf(paragraph.phrase.tone));
  }
  std::string operator()(const Listing& listing) const { return element("pre", listing.text); }
  std::string operator()(const Bullets& bullets) const {
    std::string html = "<ul>\n";
    for (const Phrase& item : bullets.items)
      html += proseElement("li", item.text, classOf(item.tone)) + "\n";
    return html + "</ul>";
  }
  std::string operator()(const Fold& fold) const {
    std::string html = "<details>" + element("summary", fold.summary);
    for (const auto& [caption, listing] : fold.items)
      html += (*this)(Paragraph{caption}) + (listing.text.empty() ? "" : (*this)(listing));
    return html + "</details>";
  }
  std::string operator()(const Plot& plot) const {
    return "<figure>" + element("figcaption", plot.title) + svgOf(plot, PlotSize::Full) +
           "</figure>";
  }
  std::string operator()(const FlameGraph& graph) const { return flameGraphHtml(graph); }
  std::string operator()(const Cards& cards) const {
    std::string html = "<div class=\"cards\">\n";
    for (const Card& card : cards.cards) {
      html += std::string("<section class=\"card") +
              (card.standing.tone == Tone::Bad ? " failing\">" : "\">") +
              element("h3", card.title) +
              element("p", card.standing.text, classOf(card.standing.tone, "standing"));
      for (const std::string& note : card.notes) html += proseElement("p", note);
      html += (card.plot ? svgOf(*card.plot, PlotSize::Small) : "") + "</section>\n";
    }
    return html + "</div>";
  }
  std::string operator()(const SourceView& view) const {
    std::string html = "<div class=\"source\">\n";
    std::size_t previous = 0;
    for (const auto& [number, text, note, edit] : view.lines) {
      Lines classes;
      if (previous != 0 && number != 0 && number != previous + 1) classes.emplace_back("after-gap");
      if (edit != SourceView::Edit::None)
        classes.emplace_back(edit == SourceView::Edit::Added ? "added" : "removed");
      html += "<div" + classOf(note.tone, joined(classes, " ")) + ">" +
              element("span", number != 0 ? std::to_string(number) : "",
                      classOf(Tone::Plain, "number")) +
              element("code", text) + element("span", note.text) + "</div>\n";
      if (number != 0) previous = number;
    }
    return html + "</div>";
  }
  std::string operator()(const Grid& grid) const {
    std::string html = "<div class=\"grid" + widthClassOf(grid) + "\"><table>\n<thead><tr>";
    Lines alignments;
    for (std::size_t column = 0; column < grid.columns.size(); ++column) {
      alignments.emplace_back(grid.isNumeric(column) ? "number" : "");
      html += element("th", grid.columns[column].title, classOf(Tone::Plain, alignments.back()));
    }
    html += "</tr></thead>\n<tbody>\n";
    for (const Grid::Row& row : grid.rows) {
      html +=
          std::ranges::count(row, Tone::Bad, &Phrase::tone) > 0 ? "<tr class=\"failing\">" : "<tr>";
      for (std::size_t column = 0; column < row.size(); ++column)
        html += "<td" + classOf(row[column].tone, alignments[column]) + " data-title=\"" +
                escapedMarkup(grid.columns[column].title) + "\">" + cellHtml(row[column].text) +
                "</td>";
      html += "</tr>\n";
    }
    return html + "</tbody></table></div>";
  }
};

} // namespace

std::string htmlPage(const Document& document, const Origin& origin) {
  std::string html = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
                     element("title", replaced(document.answer.text, "`", "")) + "\n<style>" +
                     kPageStyle + stackingStyle() + "</style>\n</head>\n<body>\n" +
                     proseElement("h1", document.answer.text, classOf(document.answer.tone)) +
                     "\n<p class=\"origin\">Made by " + escapedMarkup(origin.version) + " with " +
                     element("code", origin.command) + "</p>\n";
  for (const auto& [content, medium] : document.blocks)
    if (medium != Document::Medium::Terminal) html += std::visit(HtmlOf{}, content) + "\n";
  return html + "<!-- " + std::string(kStamp) + " -->\n</body>\n</html>\n";
}

} // namespace luaadv::present
