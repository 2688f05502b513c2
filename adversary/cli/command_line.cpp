#include "adversary/cli/command_line.hpp"

#include "adversary/cli/completions.hpp"
#include "adversary/cli/help.hpp"
#include "adversary/cli/outputs.hpp"
#include "adversary/cli/settings.hpp"
#include "adversary/cli/terminal.hpp"
#include "adversary/present/html.hpp"
#include "adversary/present/verdicts.hpp"
#include "adversary/real/process/status.hpp"
#include "adversary/support/format.hpp"
#include "core/names.hpp"

#include <algorithm>
#include <cstdio>

namespace luaadv::cli {

namespace {

void print(const std::string& text, std::FILE* output) {
  if (std::fwrite(text.data(), 1, text.size(), output) != text.size() || std::fflush(output) != 0)
    throw InputError("cannot write to standard output: " + std::generic_category().message(errno));
}

const CommandSpec& commandNamed(const std::string& name) {
  const auto command = std::ranges::find(allCommands(), name, &CommandSpec::name);
  if (command == allCommands().end())
    throw InputError("unknown command '" + name + "'; choose from " +
                     listOf(allCommands(), [](const CommandSpec& one) { return one.name; }) +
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

/// An error that comes of the time running out still gets its report.
Report reportOf(const Arguments& arguments, Outputs& outputs) {
  const Budget deadline = arguments.has(kTimeFlag) ? chosenDeadline(arguments) : untilInterrupted();
  const std::jthread notice = announceOverrun(deadline);
  try {
    return arguments.command().run(arguments, outputs);
  } catch (const InputError& error) {
    if (deadline.interrupted() || !deadline.expired()) throw;
    Report report;
    report.verdict.answer({arguments.command().name}, Answer::open(error.what()));
    return report;
  }
}

Outcome runCommand(const std::vector<std::string>& words, std::FILE* output) {
  const Arguments arguments(commandNamed(words[0]), words);
  Outputs outputs(arguments);
  catchInterrupts();
  auto [document, json, verdict, verbatim] = reportOf(arguments, outputs);
  clearProgress();
  outputs.addFailuresTo(verdict);
  outputs.write(kHtmlFlag,
                [&] { return htmlPage(withVerdict(document, verdict), originOf(words)); });
  outputs.addFailuresTo(verdict);
  outputs.write(kJunitFlag, [&] {
    return junitText(verdict, json.has("interpreter") ? json["interpreter"].string() : words[0]);
  });
  const std::vector<std::string> remarks = outputs.addFailuresTo(verdict);

  json.add("passed", verdict.outcome() == Outcome::Passed);
  json.add("open", openJson(verdict));
  if (!outputs.unsaved().empty())
    json.add("unsaved",
             jsonArray(outputs.unsaved(), [](const SavedCase& one) { return one.text; }));
  print(arguments.has(kJsonFlag) ? json.text()
        : verbatim               ? *verbatim
                                 : terminalText(withVerdict(document, verdict), outputScreen()),
        output);
  for (const std::string& remark : remarks) complain(remark);
  if (verdict.outcome() == Outcome::Open)
    complain("no verdict, since " + verdict.open()[0].answer.why);
  return verdict.outcome();
}

} // namespace

Exit runCommandLine(const std::vector<std::string>& words, std::FILE* output) {
  Outcome outcome = Outcome::Open;
  try {
    if (words.empty()) {
      std::fputs(generalHelp(outputScreen()).c_str(), stderr);
    } else if (const auto text = information(words)) {
      print(*text, output);
      outcome = Outcome::Passed;
    } else {
      outcome = runCommand(words, output);
    }
  } catch (const std::bad_alloc&) {
    std::fputs("lua-adversary: out of memory\n", stderr);
  } catch (const std::exception& error) {
    complain(untilInterrupted().interrupted() ? "interrupted" : error.what());
  }
  if (untilInterrupted().interrupted()) return Exit::Interrupted;
  if (outcome == Outcome::Passed) return Exit::Passed;
  if (outcome == Outcome::Failed) return Exit::Failed;
  // Git would take 2 for a bad commit.
  return isUnderBisect() ? Exit::SkipCommit : Exit::NoVerdict;
}

} // namespace luaadv::cli
