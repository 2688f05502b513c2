#include "adversary/real/build/compiler_jobs.hpp"

#include "adversary/real/process/helper.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace luaadv::real {

bool CompilerJob::has(std::string_view word) const { return std::ranges::count(words, word) > 0; }

std::size_t CompilerJob::outputAt() const {
  const auto flag = std::ranges::find(words, "-o");
  return words.end() - flag < 2 ? 0 : static_cast<std::size_t>(flag + 1 - words.begin());
}

bool CompilerJob::compiles() const {
  const bool writesAHeader = std::ranges::any_of(
      words, [](const std::string& word) { return word.starts_with("--output-pch"); });
  return words[outputAt()].ends_with(".s") && !has("-E") && !writesAHeader;
}

bool CompilerJob::links() const { return has("elf_x86_64") || has("elf_i386"); }

std::optional<CompilerPlan> planOf(const Words& command, const std::filesystem::path& scratch) {
  Words asking = command;
  asking.insert(asking.begin() + 1, "-###");
  const HelperResult said = runHelper({asking, {}, {"TMPDIR=" + scratch.string()}});
  if (!said.succeeded) return std::nullopt;
  CompilerPlan plan{.transcript = said.errors};
  for (const std::string& line : splitText(said.errors, '\n')) {
    const std::size_t nameEnd = line.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ_");
    if (nameEnd != 0 && nameEnd != line.npos && line[nameEnd] == '=') plan.settings.push_back(line);
    if (line.size() < 2 || line[0] != ' ' || line[1] == ' ' || line[1] == '(') continue;
    CompilerJob& job = plan.jobs.emplace_back();
    std::istringstream words(line);
    for (std::string word; words >> std::quoted(word);) job.words.push_back(word);
    if (job.has("-emit-obj") && command.back() != "-fno-integrated-as") { // Only clang has that.
      asking = command;
      asking.emplace_back("-fno-integrated-as");
      return planOf(asking, scratch);
    }
  }
  return plan;
}

Words withResponseFiles(const Words& command) {
  constexpr int kMostFiles = 2000; // As for gcc: a file may name itself.
  Words words = command;
  int files = 0;
  for (auto word = words.begin(); word != words.end() && files < kMostFiles;) {
    std::error_code ignored;
    if (!word->starts_with('@') || !std::filesystem::is_regular_file(word->substr(1), ignored)) {
      ++word;
      continue;
    }
    const Words inside = quotedWords(readScratchFile(word->substr(1)), Backslash::Anywhere).words;
    word = words.insert(words.erase(word), inside.begin(), inside.end());
    ++files;
  }
  return words;
}

} // namespace luaadv::real
