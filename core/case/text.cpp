#include "core/case/text.hpp"

#include "core/error.hpp"

#include <iconv.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>

namespace luaadv {
namespace {

/// `bytes` start with the mark that gives their order.
std::string fromUtf16(std::string& bytes) {
  std::string text(2 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw InputError("it is UTF-16, which this system's iconv lacks; save it as UTF-8");
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0)
    throw InputError("it is marked as UTF-16, but byte " +
                     std::to_string(bytes.size() - unread + 1) +
                     " starts no character; save it again as UTF-8");
  text.resize(text.size() - room);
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
  const bool isMarked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (isMarked) bytes = fromUtf16(bytes);
  if (bytes.find('\0') != bytes.npos)
    throw InputError(std::string("it has NUL bytes") +
                     (isMarked ? "" : " and no byte-order mark for UTF-16") +
                     ", so it is not text that can be read; save it as UTF-8");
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
