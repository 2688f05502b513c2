#include "adversary/cli/completions.hpp"
#include "adversary/cli/help.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/cli/terminal.hpp"
#include "adversary/present/html.hpp"
#include "adversary/real/build/wrapper.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>
#include <cstdio>

namespace luaadv {

namespace {

enum class Exit : std::uint8_t {
  Done = 0,
  Failed = 1,
  BadInput = 2,
  SkipCommit = 125,
  Interrupted = 130
};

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

std::string helpOn(const std::string& name) {
  for (const Topic& topic : topics())
    if (topic.name == name) return topicHelp(topic, outputScreen());
  return commandHelp(commandNamed(name), outputScreen());
}

/// What to print if the words ask only for that.
std::optional<std::string> information(const std::vector<std::string>& words) {
  const auto asksForHelp = [](const std::string& word) { return word == "--help" || word == "-h"; };
  if (words[0] == "--version") return versionText() + "\n";
  if (words[0] == "--man") return manPage();
  if (words[0] == "--completions")
    return completionScript(
        parseName<Shell>(kShellNames, words.size() > 1 ? words[1] : "", "shell"));
  if (words[0] == "help" || asksForHelp(words[0]))
    return words.size() > 1 ? helpOn(words[1]) : generalHelp(outputScreen());
  if (std::any_of(words.begin(), std::ranges::find(words, "--"), asksForHelp))
    return helpOn(words[0]);
  return std::nullopt;
}

Origin originOf(const std::vector<std::string>& words) {
  Origin origin{"lua-adversary", versionText()};
  for (const std::string& word : words) origin.command += " " + shellWord(word);
  return origin;
}

Exit runCommandLine(const std::vector<std::string>& words) {
  if (words.empty()) {
    std::fputs(generalHelp(outputScreen()).c_str(), stderr);
    return Exit::BadInput;
  }
  if (const auto text = information(words)) {
    print(*text);
    return Exit::Done;
  }
  const CommandSpec& command = commandNamed(words[0]);
  const Arguments arguments(command, words);
  Outputs outputs(arguments);
  catchInterrupts();
  Report report = [&] {
    const std::jthread notice =
        announceOverrun(arguments.has(kTimeFlag) ? chosenDeadline(arguments) : untilInterrupted());
    return command.run(arguments, outputs);
  }();
  clearProgress();
  if (!outputs.unsaved().empty())
    report.json.add("unsaved",
                    jsonArray(outputs.unsaved(), [](const SavedCase& one) { return one.text; }));
  if (arguments.has(kJsonFlag))
    print(report.json.text());
  else
    print(report.verbatim ? *report.verbatim : terminalText(report.document, outputScreen()));
  outputs.write(kHtmlFlag, [&] { return htmlPage(report.document, originOf(words)); });
  for (const auto& [flag, failure] : outputs.failures()) complain(failure);
  if (report.error) complain(*report.error);
  if (report.skipsCommit) return Exit::SkipCommit;
  if (report.error || outputs.failedAsked()) return Exit::BadInput;
  return report.passed ? Exit::Done : Exit::Failed;
}

} // namespace

} // namespace luaadv

int main(int argc, char** argv) {
  using namespace luaadv;
  Exit exit = Exit::BadInput;
  try {
    if (const auto status = runAsWrapper({argv, argv + argc})) return *status;
    exit = runCommandLine({argv + 1, argv + argc});
  } catch (const std::bad_alloc&) {
    std::fputs("lua-adversary: out of memory\n", stderr);
  } catch (const std::exception& error) {
    complain(untilInterrupted().interrupted() ? "interrupted" : error.what());
  }
  return static_cast<int>(untilInterrupted().interrupted() ? Exit::Interrupted : exit);
}
