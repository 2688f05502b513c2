#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace luaadv {

struct Heading {
  std::string text;
};

struct Paragraph {
  std::string text;
};

/// Text whose lines and spaces matter.
struct Listing {
  std::string text;
};

struct Grid {
  using Row = std::vector<std::string>;
  Row header;
  std::vector<Row> rows;

  /// Columns of numbers are set flush right.
  bool isNumeric(std::size_t column) const;
};

struct PlotPoint {
  double x = 0;
  double y = 0;
};

struct Series {
  enum class Stroke : std::uint8_t { Line, LineAndDots, Dashes, Rings };
  std::string name;
  std::vector<PlotPoint> points;
  Stroke stroke = Stroke::LineAndDots;
};

struct Axis {
  enum class Scale : std::uint8_t { Linear, Log };
  std::string label;
  Scale scale = Scale::Linear;
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
};

/// What a command has to say, before it becomes text or HTML. All its strings are plain text.
struct Document {
  /// The terminal gets what fits a screen, and the page gets everything.
  enum class Medium : std::uint8_t { Both, Terminal, Page };
  using Content = std::variant<Heading, Paragraph, Listing, Grid, Plot>;

  struct Block {
    Content content;
    Medium medium = Medium::Both;
  };

  std::string title;
  std::vector<Block> blocks;

  void add(Content content, Medium medium = Medium::Both) {
    blocks.push_back({std::move(content), medium});
  }
  void say(std::string text, Medium medium = Medium::Both) {
    add(Paragraph{std::move(text)}, medium);
  }
};

/// For a terminal. Plots are left out, and control characters are made harmless.
std::string plainText(const Document& document);

/// `text` in lines that fit a terminal, all but the first after `indent` spaces.
std::string wrapped(std::string_view text, std::size_t indent = 0);

/// One page that needs no other file.
std::string htmlPage(const Document& document);

/// An <svg> element that also stands alone, in light and dark.
std::string svgOf(const Plot& plot);

/// `text` as it may stand in HTML or XML, in an element or in an attribute.
std::string escapedMarkup(std::string_view text);

} // namespace luaadv
