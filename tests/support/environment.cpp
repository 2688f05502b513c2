#include "tests/support/environment.hpp"

#include "adversary/present/folding.hpp"
#include "adversary/support/format.hpp"
#include "core/models.hpp"

#include <algorithm>

namespace luaadv::tests {

std::filesystem::path sourcePath(const std::string& relative) {
  return std::filesystem::path(LUA_ADVERSARY_SOURCE) / relative;
}
std::string corpusFile(const std::string& name) {
  return sourcePath("adversary/corpus/" + name + ".lua");
}
Case corpusCase(const std::string& name) { return readCase(corpusFile(name)); }

std::uint64_t setting(const char* variable, std::uint64_t fallback) {
  const char* text = std::getenv(variable);
  return text == nullptr ? fallback : std::stoull(text);
}

std::uint64_t testSeed() { return setting("LUA_ADVERSARY_SEED", 1); }

std::vector<std::string> interpreters() {
  const char* more = std::getenv("LUA_ADVERSARY_LUAS");
  return splitText(
      std::string("lua5.1:lua5.2:lua5.3:lua5.4:luajit:") + (more == nullptr ? "" : more), ':');
}

std::vector<std::string> modelNames() {
  std::vector<std::string> names;
  for (const Model& model : models()) names.push_back(model.name);
  return names;
}

std::string identifier(std::string text) {
  std::ranges::replace_if(text, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return text;
}

bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

std::string unwrapped(std::string_view text) {
  std::string line;
  for (const char c : text)
    if (c != ' ' && c != '\n')
      line += c;
    else if (!line.ends_with(' '))
      line += ' ';
  return line;
}

std::size_t widestLine(std::string_view text) {
  std::size_t widest = 0;
  for (const std::string& line : splitText(text, '\n')) widest = std::max(widest, columnsOf(line));
  return widest;
}

std::string errorOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string utf16(std::string_view ascii, std::endian order) {
  std::string wide;
  for (const char c : ascii)
    wide += order == std::endian::little ? std::string{c, '\0'} : std::string{'\0', c};
  return wide;
}

std::size_t occurrences(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = 0; (at = text.find(part, at)) != text.npos; ++at) ++count;
  return count;
}

} // namespace luaadv::tests
