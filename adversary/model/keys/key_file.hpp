#pragma once

#include "core/string_pool.hpp"

#include <array>

namespace luaadv {

enum class KeyType : std::uint8_t { Auto, Number, String };
inline constexpr std::array<std::string_view, 3> kKeyTypeNames = {"auto", "number", "string"};

struct KeyFileOptions {
  std::optional<std::string> column; ///< A header's name, or a number from 1.
  KeyType type = KeyType::Auto;
};

struct KeyFile {
  std::vector<Value> keys;
  StringPool strings;
  std::optional<std::string> header; ///< The cell that was taken for a header and left out.
  std::size_t emptyCells = 0;
};

/// Reads keys, one a line or from a CSV column, however the file was saved. Throws InputError,
/// with the line and the cause, rather than guess at what is ambiguous.
KeyFile parseKeyFile(std::string bytes, const KeyFileOptions& options);

} // namespace luaadv
