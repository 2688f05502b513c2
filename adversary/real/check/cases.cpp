#include "adversary/real/check/cases.hpp"

#include "adversary/support/inputs.hpp"
#include "core/case/text.hpp"

#include <algorithm>
#include <set>

namespace luaadv {
namespace {

std::vector<std::filesystem::path> caseFilesIn(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path == kStandardInput || !std::filesystem::is_directory(path, ignored)) return {path};
  return casesInFolder(path);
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
      const std::string stem = std::filesystem::path(inputName(file)).stem();
      std::string name = stem;
      for (int number = 2; !names.insert(name).second; ++number)
        name = stem + "-" + std::to_string(number);
      cases.push_back(namedCase(name, readInput(file), inputName(file)));
    }
  if (corpus) std::ranges::rotate(cases, cases.begin() + std::ssize(caseFilesIn(*corpus)));
  return cases;
}

} // namespace luaadv
