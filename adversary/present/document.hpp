// A report as data: paragraphs, tables and plots. The other files here render it.
#pragma once

#include "adversary/layers.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace luaadv::present {

/// The colour of a phrase. It only repeats what the words say. `Good` is an all-clear, so it needs
/// the same evidence as a pass.
enum class Tone : std::uint8_t { Plain, Good, Warning, Bad };

struct Phrase {
  std::string text;
  Tone tone = Tone::Plain;

  Phrase() = default;
  Phrase(std::string words, Tone how = Tone::Plain) : text(std::move(words)), tone(how) {}
  Phrase(const char* words, Tone how = Tone::Plain) : text(words), tone(how) {}
};

struct Heading {
  Phrase phrase;
};

struct Paragraph {
  Phrase phrase;
};

/// Text whose lines and spaces matter.
struct Listing {
  std::string text;
};

struct Bullets {
  std::vector<Phrase> items;
};

/// Listings that a page shows only when the reader asks. The terminal has only the summary.
struct Fold {
  struct Item {
    std::string caption;
    Listing listing;
  };
  std::string summary;
  std::vector<Item> items;
};

struct Column {
  /// A narrow terminal loses the details first, from the right, and never an essential column.
  enum class Need : std::uint8_t { Essential, Useful, Detail };
  std::string title;
  Need need = Need::Essential;

  Column(std::string words, Need how = Need::Essential) : title(std::move(words)), need(how) {}
  Column(const char* words, Need how = Need::Essential) : title(words), need(how) {}
};

/// Stands between the two sides of a change in one cell, where a page may fold it.
inline constexpr const char* kBecomes = " → ";

struct Grid {
  using Row = std::vector<Phrase>;
  std::vector<Column> columns;
  std::vector<Row> rows;

  /// Columns of numbers are set flush right.
  bool isNumeric(std::size_t column) const;
};

struct PlotPoint {
  double x = 0;
  double y = 0;
};

struct Series {
  /// `Dashes` are grey: they are what the others are compared with.
  enum class Stroke : std::uint8_t { Line, LineAndDots, Dashes, Rings, Dots, Squares };
  std::string name;
  std::vector<PlotPoint> points;
  Stroke stroke = Stroke::LineAndDots;
};

struct Axis {
  enum class Scale : std::uint8_t { Linear, Log };
  std::string label;
  Scale scale = Scale::Linear;
};

/// Ranges of x that are marked as bad.
struct Shading {
  struct Band {
    double from = 0;
    double to = 0;
  };
  std::string name;
  std::vector<Band> bands;
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  Shading shading;
};

/// One item of a list, with a small plot.
struct Card {
  std::string title;
  Phrase standing;
  std::vector<std::string> notes;
  std::optional<Plot> plot;
};

struct Cards {
  std::vector<Card> cards;
};

/// Lines of a user's file, with what was measured of each. Their numbers may have gaps.
struct SourceView {
  enum class Edit : std::uint8_t { None, Added, Removed };
  struct Line {
    std::size_t number = 0; ///< 0 for one that was removed.
    std::string text;
    Phrase note;
    Edit edit = Edit::None;
  };
  std::vector<Line> lines;
};

/// Where time went, by paths of calls.
struct FlameGraph {
  struct Stack {
    std::vector<std::string> frames; ///< Outermost first.
    std::string kind;                ///< Each has a colour, unless it is empty.
    double seconds = 0;
  };
  std::vector<Stack> stacks;
  double seconds = 0; ///< Of the whole run, which may be more than theirs.
};

/// What a command has to say, before it becomes text or HTML. All its strings are plain text, but
/// a page sets what prose has in backticks as code.
struct Document {
  /// The terminal gets what fits a screen, and the page gets everything. Only pages show plots,
  /// cards, source and flame graphs.
  enum class Medium : std::uint8_t { Both, Terminal, Page };
  using Content = std::variant<Heading, Paragraph, Listing, Bullets, Fold, Grid, Plot, Cards,
                               SourceView, FlameGraph>;

  struct Block {
    Content content;
    Medium medium = Medium::Both;
  };

  Phrase answer; ///< The headline. It has to make sense alone.
  std::vector<Block> blocks;

  void add(Content content, Medium medium = Medium::Both) {
    blocks.push_back({std::move(content), medium});
  }
  void say(Phrase phrase, Medium medium = Medium::Both) {
    add(Paragraph{std::move(phrase)}, medium);
  }
};

} // namespace luaadv::present
