#include "core/case/text.hpp"

#include "core/error.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

namespace luaadv {
namespace {

enum class ByteOrder : std::uint8_t { Little, Big };

/// Without a mark, UTF-16 shows by the zero half of its first, mostly ASCII, characters.
std::optional<ByteOrder> utf16Order(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE")) return ByteOrder::Little;
  if (bytes.starts_with("\xFE\xFF")) return ByteOrder::Big;
  const std::size_t units = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t unit = 0; unit < units; ++unit) {
    if (bytes[2 * unit] != 0 && bytes[2 * unit + 1] == 0) ++little;
    if (bytes[2 * unit] == 0 && bytes[2 * unit + 1] != 0) ++big;
  }
  if (3 * std::max(little, big) <= units) return std::nullopt;
  return little > big ? ByteOrder::Little : ByteOrder::Big;
}

std::string fromUtf16(std::string_view bytes, ByteOrder order) {
  const auto unitAt = [&](std::size_t at) -> std::uint32_t {
    if (at + 1 >= bytes.size()) return 0xFFFD;
    const std::uint32_t first = static_cast<unsigned char>(bytes[at]);
    const std::uint32_t second = static_cast<unsigned char>(bytes[at + 1]);
    return order == ByteOrder::Little ? second << 8 | first : first << 8 | second;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    std::uint32_t point = unitAt(at);
    if (point >> 10 == 0x36 && unitAt(at + 2) >> 10 == 0x37) {
      at += 2;
      point = joinSurrogates(point, unitAt(at));
    }
    appendUtf8(text, point);
  }
  return text;
}

[[noreturn]] void cannotRead(const std::string& name, const std::string& cause) {
  throw InputError("cannot read " + name + ": " + cause);
}

} // namespace

void appendUtf8(std::string& text, std::uint32_t codePoint) {
  if (codePoint < 0x80) {
    text += static_cast<char>(codePoint);
    return;
  }
  unsigned tail = 1;
  while (tail < 5 && codePoint >> (5 * tail + 6) != 0) ++tail;
  text += static_cast<char>(0xFF80U >> tail | codePoint >> (6 * tail));
  while (tail-- > 0) text += static_cast<char>(0x80 | (codePoint >> (6 * tail) & 0x3F));
}

std::string readFile(const std::filesystem::path& path) {
  const auto close = [](std::FILE* opened) { (void)std::fclose(opened); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rbe"), close);
  if (!file) cannotRead(path.string(), std::generic_category().message(errno));
  return readStream(file.get(), path.string());
}

std::string readStream(std::FILE* stream, const std::string& name) {
  std::string bytes;
  std::array<char, 16384> block{};
  for (std::size_t got = block.size(); got == block.size();) {
    got = std::fread(block.data(), 1, block.size(), stream);
    if (std::ferror(stream) != 0) cannotRead(name, std::generic_category().message(errno));
    if (bytes.size() + got > kMaxFileBytes)
      cannotRead(name, "it is past the limit of " + std::to_string(kMaxFileBytes >> 20) + " MiB");
    bytes.append(block.data(), got);
  }
  return bytes;
}

std::string decodeText(std::string bytes) {
  if (const auto order = utf16Order(bytes)) bytes = fromUtf16(bytes, *order);
  std::size_t from = 0;
  while (bytes.compare(from, 3, "\xEF\xBB\xBF") == 0) from += 3;
  std::size_t to = 0;
  for (; from < bytes.size(); ++from) {
    if (bytes[from] == '\r' && bytes[from + 1] == '\n') continue;
    bytes[to++] = bytes[from] == '\r' ? '\n' : bytes[from];
  }
  bytes.resize(to);
  return bytes;
}

} // namespace luaadv
