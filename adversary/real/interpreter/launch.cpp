#include "adversary/real/interpreter/launch.hpp"

#include "adversary/support/format.hpp"
#include "core/error.hpp"

namespace luaadv::real {

std::vector<std::string> commandWords(const std::string& command) {
  if (findProgram(command)) return {command};
  const auto [words, hasOpenQuote] = quotedWords(command, Backslash::OutsideQuotes);
  if (hasOpenQuote) throw InputError("a quote is left open in the command " + command);
  if (words.empty()) throw InputError("the command for a Lua interpreter is empty");
  return words;
}

} // namespace luaadv::real
