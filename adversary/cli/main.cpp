#include "adversary/cli/arguments.hpp"
#include "adversary/cli/help.hpp"
#include "adversary/cli/terminal.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"

#include <algorithm>
#include <cstdio>

namespace luaadv {

namespace {

enum class Exit : std::uint8_t { Done = 0, Failed = 1, BadInput = 2, Interrupted = 130 };

void print(const std::string& text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    throw InputError("cannot write to standard output: " + std::generic_category().message(errno));
}

const CommandSpec& commandNamed(const std::string& name) {
  const auto command = std::ranges::find(commands(), name, &CommandSpec::name);
  if (command == commands().end())
    throw InputError("unknown command '" + name + "'; choose from " +
                     listOf(commands(), [](const CommandSpec& one) { return one.name; }) +
                     ", --help, --version");
  return *command;
}

/// What to print if the words ask only for that.
std::optional<std::string> information(const std::vector<std::string>& words) {
  const auto asksForHelp = [](const std::string& word) { return word == "--help" || word == "-h"; };
  if (words[0] == "--version") return versionText() + "\n";
  if (words[0] == "--man") return manPage();
  if (words[0] == "help" || asksForHelp(words[0]))
    return words.size() > 1 ? commandHelp(commandNamed(words[1])) : generalHelp();
  if (std::any_of(words.begin(), std::ranges::find(words, "--"), asksForHelp))
    return commandHelp(commandNamed(words[0]));
  return std::nullopt;
}

Exit runCommandLine(const std::vector<std::string>& words) {
  if (words.empty()) {
    std::fputs(generalHelp().c_str(), stderr);
    return Exit::BadInput;
  }
  if (const auto text = information(words)) {
    print(*text);
    return Exit::Done;
  }
  const CommandSpec& command = commandNamed(words[0]);
  const Arguments arguments(command, words);
  if (arguments.has(Flag::Html)) requireWritable(arguments.text(Flag::Html));
  catchInterrupts();
  const Report report = command.run(arguments);
  clearProgress();
  print(arguments.has(Flag::Json) ? report.json.text() : plainText(report.document));
  if (arguments.has(Flag::Html)) writeOutput(arguments.text(Flag::Html), htmlPage(report.document));
  return report.passed ? Exit::Done : Exit::Failed;
}

} // namespace

} // namespace luaadv

int main(int argc, char** argv) {
  using namespace luaadv;
  Exit exit = Exit::BadInput;
  try {
    exit = runCommandLine({argv + 1, argv + argc});
  } catch (const std::bad_alloc&) {
    std::fputs("lua-adversary: out of memory\n", stderr);
  } catch (const std::exception& error) {
    clearProgress();
    std::fprintf(stderr, "lua-adversary: %s\n",
                 interruptFlag() ? "interrupted" : printable(error.what()).c_str());
  }
  return static_cast<int>(interruptFlag() ? Exit::Interrupted : exit);
}
