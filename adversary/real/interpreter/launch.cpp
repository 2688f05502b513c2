#include "adversary/real/interpreter/launch.hpp"

#include "adversary/support/format.hpp"
#include "core/error.hpp"

#include <unistd.h>

#include <utility>

namespace luaadv {

std::optional<std::filesystem::path> findOnPath(const std::string& name) {
  std::error_code ignored;
  const char* searched = std::getenv("PATH");
  if (name.find('/') == name.npos && searched != nullptr)
    for (const std::filesystem::path folder : splitText(searched, ':'))
      if (std::filesystem::is_regular_file(folder / name, ignored) &&
          access((folder / name).c_str(), X_OK) == 0)
        return folder / name;
  return std::nullopt;
}

std::optional<std::filesystem::path> findProgram(const std::string& name) {
  std::error_code ignored;
  if (auto found = findOnPath(name)) return found;
  if (std::filesystem::exists(name, ignored)) return name;
  return std::nullopt;
}

std::vector<std::string> commandWords(const std::string& command) {
  if (findProgram(command)) return {command};
  std::vector<std::string> words;
  bool inWord = false;
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char letter = command[at];
    if (quote == 0 && (letter == ' ' || letter == '\t' || letter == '\n')) {
      inWord = false;
      continue;
    }
    if (!std::exchange(inWord, true)) words.emplace_back();
    if (letter == '\\' && quote == 0 && at + 1 < command.size())
      words.back() += command[++at];
    else if (quote == 0 ? letter == '\'' || letter == '"' : letter == quote)
      quote = quote == 0 ? letter : '\0';
    else
      words.back() += letter;
  }
  if (quote != 0) throw InputError("a quote is left open in the command " + command);
  if (words.empty()) throw InputError("the command for a Lua interpreter is empty");
  return words;
}

} // namespace luaadv
