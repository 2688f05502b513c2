// Reads the file of `replay --keys`: one key a line, or a column of a CSV file.
#pragma once

#include "adversary/layers.hpp"
#include "core/string_pool.hpp"

#include <array>

namespace luaadv::model {

enum class KeyType : std::uint8_t { Auto, Number, String };
inline constexpr std::array<std::string_view, 3> kKeyTypeNames = {"auto", "number", "string"};

enum class HasHeader : std::uint8_t { Auto, Yes, No };

struct KeyFileOptions {
  std::optional<std::string> column; ///< A header's name, or a number from 1.
  KeyType type = KeyType::Auto;
  HasHeader header = HasHeader::Auto;
};

/// How the file turned out to be laid out.
struct KeyLayout {
  char separator = '\n'; ///< A line end means that each row is one cell.
  std::size_t column = 0;
  std::size_t firstLine = 1; ///< Of the header, or else of the first key.
  std::size_t rowsAbove = 0; ///< Titles and notes.
  std::optional<std::string> header;
  std::size_t fields = 1;      ///< Of the header, or else of most rows.
  std::size_t usualFields = 1; ///< Of most rows.
};

struct KeyFile {
  std::vector<Value> keys;
  StringPool strings;
  KeyLayout layout;
  std::size_t emptyCells = 0;
  std::optional<std::size_t> totalLine; ///< A last row that sums the others, and was left out.
};

/// Reads keys, one a line or from a CSV column, however the file was saved. Throws InputError,
/// with the line and the cause, rather than guess at what is ambiguous.
KeyFile parseKeyFile(std::string bytes, const KeyFileOptions& options);

} // namespace luaadv::model
