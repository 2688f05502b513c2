#include "adversary/real/check/cases.hpp"

#include "core/case/text.hpp"

#include <algorithm>
#include <set>

namespace luaadv {
namespace {

std::vector<std::filesystem::path> caseFilesIn(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return {path};
  std::vector<std::filesystem::path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(path))
    if (entry.path().extension() == ".lua" && !entry.path().filename().string().starts_with('.') &&
        entry.is_regular_file())
      files.push_back(entry.path());
  if (files.empty()) throw InputError(path.string() + " holds no .lua file");
  std::ranges::sort(files);
  return files;
}

} // namespace

NamedCase namedCase(std::string name, std::string source, const std::string& file) {
  std::string text = decodeText(std::move(source));
  Case program = parseCase(text, file);
  return {std::move(name), std::move(text), std::move(program)};
}

std::vector<NamedCase> loadCases(std::vector<std::filesystem::path> paths,
                                 const std::optional<std::filesystem::path>& corpus) {
  if (corpus) paths.insert(paths.begin(), *corpus);
  std::vector<NamedCase> cases;
  std::set<std::filesystem::path> seen;
  std::set<std::string> names;
  for (const auto& path : paths)
    for (const auto& file : caseFilesIn(path)) {
      if (!seen.insert(std::filesystem::weakly_canonical(file)).second) continue;
      std::string name = file.stem().string();
      for (int number = 2; !names.insert(name).second; ++number)
        name = file.stem().string() + "-" + std::to_string(number);
      cases.push_back(namedCase(name, readFile(file), file.string()));
    }
  if (corpus) std::ranges::rotate(cases, cases.begin() + std::ssize(caseFilesIn(*corpus)));
  return cases;
}

} // namespace luaadv
