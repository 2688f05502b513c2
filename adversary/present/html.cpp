#include "adversary/present/document.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

namespace luaadv {

namespace {

constexpr const char* kPageStyle = R"(
:root { color-scheme: light dark; --ink: #1f2328; --paper: #fff; --shade: #f3f5f7; --rule: #d0d7de }
@media (prefers-color-scheme: dark) {
  :root { --ink: #e6edf3; --paper: #0d1117; --shade: #1a2029; --rule: #363d47 }
}
body { font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: var(--paper);
  max-width: 58rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere }
h1 { font-size: 1.45rem; line-height: 1.25 }
h2 { font-size: 1.15rem; margin-top: 2rem; padding-top: 1rem; border-top: 1px solid var(--rule) }
pre { background: var(--shade); padding: .75rem; border-radius: 6px; font-size: .85rem }
pre, .grid { overflow-x: auto }
table { border-collapse: collapse; margin: .5rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .6rem; text-align: left; white-space: nowrap; border-bottom: 1px solid var(--rule) }
.number { text-align: right }
figure { display: inline-block; vertical-align: top; width: 28.5rem; max-width: 100%; margin: .75rem 0 }
figcaption { font-weight: 600 }
svg { width: 100%; height: auto }
@media (max-width: 40rem) {
  pre { white-space: pre-wrap }
  table { font-size: .8rem }
  th, td { padding: .2rem .35rem }
}
)";

std::string element(const std::string& tag, std::string_view text,
                    const std::string& attributes = {}) {
  return "<" + tag + attributes + ">" + escapedMarkup(text) + "</" + tag + ">";
}

struct HtmlOf {
  std::string operator()(const Heading& heading) const { return element("h2", heading.text); }
  std::string operator()(const Paragraph& paragraph) const { return element("p", paragraph.text); }
  std::string operator()(const Listing& listing) const { return element("pre", listing.text); }
  std::string operator()(const Plot& plot) const {
    return "<figure>" + element("figcaption", plot.title) + svgOf(plot) + "</figure>";
  }
  std::string operator()(const Grid& grid) const {
    std::vector<std::string> classes(grid.header.size());
    for (std::size_t column = 0; column < classes.size(); ++column)
      if (grid.isNumeric(column)) classes[column] = " class=\"number\"";
    const auto rowOf = [&](const Grid::Row& row, const std::string& tag) {
      std::string cells;
      for (std::size_t column = 0; column < row.size(); ++column)
        cells += element(tag, row[column], classes[column]);
      return "<tr>" + cells + "</tr>\n";
    };
    std::string html = "<div class=\"grid\"><table>\n" + rowOf(grid.header, "th");
    for (const Grid::Row& row : grid.rows) html += rowOf(row, "td");
    return html + "</table></div>";
  }
};

} // namespace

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

std::string htmlPage(const Document& document) {
  std::string html = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                     "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n" +
                     element("title", document.title) + "\n<style>" + kPageStyle +
                     "</style>\n</head>\n<body>\n" + element("h1", document.title) + "\n";
  for (const auto& [content, medium] : document.blocks)
    if (medium != Document::Medium::Terminal) html += std::visit(HtmlOf{}, content) + "\n";
  return html + "<!-- " + std::string(kStamp) + " -->\n</body>\n</html>\n";
}

} // namespace luaadv
