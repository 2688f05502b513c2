#include "adversary/support/inputs.hpp"

#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/error.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace luaadv::support {

std::string readInput(const std::filesystem::path& path) {
  if (path != kStandardInput) return readFile(path);
  static bool taken = false;
  if (std::exchange(taken, true)) throw InputError("only one input can be standard input");
  return readStream(stdin, "standard input");
}

std::string inputName(const std::filesystem::path& path) {
  return path == kStandardInput ? "stdin" : path.string();
}

std::vector<std::filesystem::path> casesInFolder(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder))
    if (entry.path().extension() == ".lua" && !entry.path().filename().string().starts_with('.') &&
        entry.is_regular_file())
      files.push_back(entry.path());
  if (files.empty()) throw InputError(folder.string() + " holds no .lua file");
  std::ranges::sort(files);
  return files;
}

std::filesystem::path corpusFolder() { return dataPath("corpus"); }

std::vector<std::string> corpusNames() {
  std::vector<std::string> names;
  for (const auto& file : casesInFolder(corpusFolder())) names.push_back(file.stem());
  return names;
}

std::filesystem::path corpusCasePath(const std::string& name) {
  const std::string stem = name.ends_with(".lua") ? name.substr(0, name.rfind('.')) : name;
  std::vector<std::string> alike = corpusNames();
  if (std::ranges::count(alike, stem) > 0) return corpusFolder() / (stem + ".lua");
  // Only suggested: a guess would pass our case off as the user's own, mistyped, file.
  std::erase_if(alike, [&](const std::string& known) {
    return stem.empty() || known.find(stem) == known.npos;
  });
  throw InputError(
      "the corpus has no case '" + stem + "'; " +
      (alike.empty() ? "`lua-adversary corpus` lists them" : "it has " + joined(alike, ", ")));
}

std::filesystem::path casePath(const std::string& name) {
  std::error_code ignored;
  if (name == kStandardInput || name.find('/') != name.npos ||
      std::filesystem::symlink_status(name, ignored).type() !=
          std::filesystem::file_type::not_found)
    return name;
  try {
    return corpusCasePath(name);
  } catch (const InputError& error) {
    throw InputError("cannot read " + name + ": there is no such file, and " + error.what());
  }
}

} // namespace luaadv::support
