#include "adversary/real/build/compilation.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <unistd.h>

#include <iomanip>
#include <sstream>

namespace luaadv::real {

void Compilation::addTo(const std::filesystem::path& folder) const {
  std::ostringstream text;
  text << compiledAny << ' ' << overridden.size();
  for (const std::string& flag : overridden) text << ' ' << std::quoted(flag);
  for (const auto& [file, numbers] : lines) {
    text << '\n' << std::quoted(file) << ' ' << numbers.size();
    for (const std::uint32_t number : numbers) text << ' ' << number;
  }
  writeScratchFile(folder / (std::to_string(getpid()) + "-" + digestOf(text.str())), text.str());
}

Compilation Compilation::in(const std::filesystem::path& folder) {
  Compilation all;
  std::error_code absent;
  for (const auto& part : std::filesystem::directory_iterator(folder, absent)) {
    std::istringstream text(readScratchFile(part));
    bool compiled = false;
    std::size_t count = 0;
    std::string word;
    for (text >> compiled >> count; count > 0 && text >> std::quoted(word); --count)
      all.overridden.insert(word);
    all.compiledAny = all.compiledAny || compiled;
    while (text >> std::quoted(word) >> count) {
      std::set<std::uint32_t>& numbers = all.lines[word];
      for (std::uint32_t number = 0; count > 0 && text >> number; --count) numbers.insert(number);
    }
  }
  return all;
}

std::string Compilation::read(std::string_view preprocessed, const std::filesystem::path& root) {
  std::string essence;
  std::map<std::string, std::set<std::uint32_t>*> byName; // Null outside the copy.
  std::set<std::uint32_t>* kept = nullptr;
  std::uint32_t number = 0;
  for (const std::string& line : splitText(preprocessed, '\n')) {
    if (line.starts_with("# ") && std::isdigit(static_cast<unsigned char>(line[2])) != 0) {
      std::string name;
      std::istringstream(line.substr(2)) >> number >> std::quoted(name);
      const auto [entry, isNew] = byName.try_emplace(name);
      if (std::error_code absent; isNew)
        if (const std::string file = std::filesystem::canonical(name, absent); !absent)
          if (auto& numbers = lines[file]; file.starts_with(root.string() + "/"))
            entry->second = &numbers;
      kept = entry->second;
      essence += replaced(line, root.string(), "") + '\n';
      continue;
    }
    if (kept != nullptr && line.find_first_not_of(" \t") != line.npos) kept->insert(number);
    ++number;
    // A macro matters only where it is used.
    essence += (line.starts_with("#define ") ? "" : line) + '\n';
  }
  return essence;
}

} // namespace luaadv::real
