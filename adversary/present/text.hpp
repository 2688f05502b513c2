#pragma once

#include "adversary/present/document.hpp"

#include <algorithm>

namespace luaadv::present {

/// Where text is going.
struct Screen {
  /// Longer lines of prose are hard to read, however wide the screen is.
  static constexpr std::size_t kWidestProse = 100;

  std::size_t columns = 80;
  bool colour = false;
  bool isFile = false; ///< A file or a pipe, where no column is dropped.

  std::size_t proseColumns() const { return std::min(columns, kWidestProse); }
  /// `text` in the colour of its tone, if the screen has colours.
  std::string painted(const std::string& text, Tone tone) const;
  std::string bold(const std::string& text) const;
};

/// Fits the screen's width, but for a word that is longer. Control characters are made harmless.
std::string terminalText(const Document& document, const Screen& screen);

/// No cell is ever cut. To fit, titles and prose are folded; then columns that are not essential
/// are dropped, which it says, or in a file follow as a second table; and if that is not enough,
/// each row becomes a paragraph.
std::string gridText(const Grid& grid, const Screen& screen);

} // namespace luaadv::present
