#pragma once

#include <cstdio>
#include <filesystem>
#include <string>

namespace luaadv {

inline constexpr std::size_t kMaxFileBytes = std::size_t{256} << 20;

/// The bytes of a file or a pipe. Throws InputError with the cause, or past kMaxFileBytes.
std::string readFile(const std::filesystem::path& path);
/// The same for the rest of an open stream, which messages call `name`.
std::string readStream(std::FILE* stream, const std::string& name);

/// Drops a byte-order mark, turns UTF-16 that has one into UTF-8, and every line end into "\n".
/// Other bytes stay as they are. Throws InputError for NUL bytes, and for broken UTF-16.
std::string decodeText(std::string bytes);

constexpr std::uint32_t joinSurrogates(std::uint32_t high, std::uint32_t low) {
  return 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF));
}
void appendUtf8(std::string& text, std::uint32_t codePoint);

} // namespace luaadv
