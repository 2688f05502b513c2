#include "adversary/cli/settings.hpp"
#include "adversary/commands/paper/report.hpp"
#include "adversary/support/files.hpp"

namespace luaadv {

Report runPaper(const Arguments& arguments) {
  const std::filesystem::path folder = outputFolder(arguments, Flag::OutFolder);
  const Reproduction reproduction =
      reproducePaper(chosenRules(arguments), dataPath("corpus"), chosenBudget(arguments));
  std::map<std::string, std::string> files;
  for (const Claim& claim : reproduction.claims)
    for (const Exhibit& exhibit : claim.exhibits)
      files[exhibit.stem] = saveCase(folder, exhibit.stem, exhibit.text).file;
  return paperReport(reproduction, files);
}

} // namespace luaadv
