// Every command in the help and the manual is run, and the output that the manual shows is held to
// what is printed.
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/sizing.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_tree.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
#include <regex>
#include <set>

namespace luaadv::tests {
namespace {

/// What examples call the reader's own files.
constexpr std::array kUsersFiles = {"./lua", "ids.csv", "program.lua"};
/// Adds `text` as `lua-adversary ...`, if it is a command of ours.
void addIfExample(std::set<std::string>& examples, std::string text) {
  text = unwrapped(text.substr(0, text.find('#')));
  text = joined(splitText(text.substr(text.starts_with(' ') ? 1 : 0), ' '), " ");
  constexpr std::string_view kScript = "./run ";
  while (contains(text, kScript))
    text.replace(text.find(kScript), kScript.size(), "lua-adversary ");
  const bool isScriptsOwn =
      text.starts_with("lua-adversary test") || text.starts_with("lua-adversary benchmark");
  if (text.starts_with("lua-adversary ") && !isScriptsOwn) examples.insert(text);
}

struct CodeBlock {
  std::string language;
  Words lines;
};

struct Manual {
  std::vector<CodeBlock> blocks;
  std::string prose;
};

Manual readManual() {
  std::set<std::filesystem::path> pages = {sourcePath("README.md")};
  for (const auto& page : std::filesystem::directory_iterator(sourcePath("docs")))
    if (page.path().extension() == ".md") pages.insert(page);
  Manual manual;
  bool fenced = false;
  for (const auto& page : pages)
    for (const std::string& line : splitText(readFile(page), '\n'))
      if (line.starts_with("```")) {
        fenced = !fenced;
        if (fenced) manual.blocks.push_back({line.substr(3), {}});
      } else if (fenced) {
        manual.blocks.back().lines.push_back(line);
      } else {
        manual.prose += line + " ";
      }
  return manual;
}

Words linesUnder(const std::string& title, const std::string& help) {
  const std::size_t from = help.find("\n" + title + ":\n") + title.size() + 3;
  return splitText(help.substr(from, help.find("\n\n", from) - from), '\n');
}

std::string wideHelp(const std::string& command) {
  return Sandbox().runShell("COLUMNS=200 lua-adversary " + command + " --help").out;
}

Words allExamples() {
  std::set<std::string> examples;
  for (const std::string& line : linesUnder("Commands", wideHelp("")))
    for (const std::string& example : linesUnder("Examples", wideHelp(splitText(line, ' ').at(2))))
      addIfExample(examples, example);
  const Manual manual = readManual();
  for (const CodeBlock& block : manual.blocks)
    for (const std::string& line : block.lines) addIfExample(examples, line);
  const Words spans = splitText(manual.prose, '`');
  for (std::size_t at = 1; at < spans.size(); at += 2) addIfExample(examples, spans[at]);
  return {examples.begin(), examples.end()};
}

/// Most commands spend all the time that they get, which shows nothing more about an example. Only
/// the README's first command runs just as it stands.
std::string withShortBudget(const std::string& example) {
  static const std::map<std::string, std::string> kBudgets = {
      {"hunt", "--evals 500"},
      {"search", "--time 1"},
      {"frontier",
       "--vary headroom-when=always --vary hash-floor=1/8 --vary hash-floor-when=wasted-read"},
      {"verify", "--trials 20"},
      {"check", "--no-corpus everyday-append paper-example-1 found-array-read-strings"},
      {"simulate", "--runs 1"}};
  Words words = splitText(example, ' ');
  const auto budget = kBudgets.find(words[1]);
  if (budget == kBudgets.end() || words.size() == 2) return example;
  for (const char* own : {"--time", "--trials", "--runs"})
    if (const auto flag = std::ranges::find(words, own); flag != words.end())
      words.erase(flag, flag + 2);
  if (const auto flag = std::ranges::find(words, "--ops"); flag != words.end()) flag[1] = "1e5";
  return joined(words, " ") + " " + budget->second;
}

void expectToRun(const std::string& example) {
  SCOPED_TRACE(example);
  const Sandbox sandbox;
  const Ended ended = sandbox.runShell(withShortBudget(example));
  if (example.starts_with("lua-adversary review")) { // It is typed in a tree of Lua.
    EXPECT_EQ(ended.status, 2);
    EXPECT_PRED2(contains, ended.err,
                 contains(example, "--source") ? "not a folder" : "no Makefile");
    return;
  }
  for (const char* file : kUsersFiles)
    if (contains(example, file)) { // Then that file is all that it lacks.
      EXPECT_EQ(ended.status, 2);
      EXPECT_PRED2(contains, ended.err, file);
      return;
    }
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_TRUE(ended.err.empty() || ended.err.starts_with("lua-adversary: still finishing"))
      << ended.err;
  const Words words = splitText(example, ' ');
  if (const auto flag = std::ranges::find(words, "--html"); flag != words.end()) {
    EXPECT_PRED2(contains, sandbox.read(flag[1]), contains(example, "stall") ? "<code>" : "<svg");
  }
  EXPECT_TRUE(!ended.out.empty() || contains(example, " > "));
  if (contains(example, "--json") || contains(example, "--completions")) return;
  EXPECT_LE(widestLine(ended.out), 80) << ended.out;
}

/// The examples are dealt out, so that the tests run side by side and keep their names.
constexpr std::size_t kShares = 8;

class ExampleShare : public testing::TestWithParam<std::size_t> {};

TEST_P(ExampleShare, RunFromAnEmptyFolderAndFit80Columns) {
  const Words examples = allExamples();
  for (std::size_t at = GetParam(); at < examples.size(); at += kShares)
    // The same command with a page as well does all that this one does.
    if (at + 1 == examples.size() || !examples[at + 1].starts_with(examples[at] + " --html"))
      expectToRun(examples[at]);
}

INSTANTIATE_TEST_SUITE_P(Each, ExampleShare, testing::Range(std::size_t{0}, kShares));

TEST(Examples, AreFoundInTheHelpInBlocksAndInSpans) {
  const Words examples = allExamples();
  for (const char* known :
       {"lua-adversary hunt --lua luajit", "lua-adversary prove --model amortized",
        "lua-adversary simulate --p 0.75 --ops 1e7 --runs 4 --html churn.html"})
    EXPECT_EQ(std::ranges::count(examples, known), 1) << known;
}

/// Whether `printed` is the `shown` lines, where a line of three dots stands for any text.
bool matches(const Words& shown, const std::string& printed, bool exactly) {
  const auto comparable = [&](const std::string& text) {
    static const std::regex kFigure("[0-9][0-9,.]*( (µs|ms|s)\\b|x( ±[0-9.]+%)?)?");
    const std::string line = unwrapped(" " + text + " ");
    return exactly ? line : std::regex_replace(line, kFigure, "#");
  };
  Words pieces = {""};
  for (const std::string& line : shown)
    if (line == "...")
      pieces.emplace_back();
    else
      pieces.back() += line + " ";
  const std::string text = comparable(printed);
  if (pieces.size() == 1) return text == comparable(pieces[0]);
  std::size_t from = 0;
  for (const std::string& piece : pieces) {
    const std::string wanted = comparable(piece);
    from = text.find(wanted, from);
    if (from == std::string::npos) return false;
    from += wanted.size() - 1; // Neighbours share a blank.
  }
  return text.starts_with(comparable(pieces.front())) && text.ends_with(comparable(pieces.back()));
}

TEST(ShownOutput, DiffersFromOtherWordsOrderOrFigures) {
  const std::string printed = "Slow: 12 ms\non line\n4.\n";
  EXPECT_TRUE(matches({"Slow: 12 ms on line 4."}, printed, true));
  EXPECT_TRUE(matches({"Slow:", "...", "line", "..."}, printed, true));
  EXPECT_TRUE(matches({"Slow: 1.5 s", "..."}, printed, false));
  EXPECT_FALSE(matches({"Slow: 13 ms", "..."}, printed, true));
  EXPECT_FALSE(matches({"Fast: 12 ms", "..."}, printed, false));
  EXPECT_FALSE(matches({"Slow: 12 ms"}, printed, true));
  EXPECT_FALSE(matches({"on line", "..."}, printed, true));
  EXPECT_FALSE(matches({"...", "line", "...", "Slow:", "..."}, printed, true));
}

/// The pages show one entry of a report on the whole corpus. These flags keep its case and one
/// more, and fix the amount of work, so that no timed search adds an entry.
std::string narrowing(const std::string& command) {
  if (command == "check") return " --no-corpus field-packed-ids everyday-dictionary";
  if (command != "review") return "";
  return " --trials 20 --evals 256 --no-corpus everyday-sparse-ids everyday-scattered-ids";
}

TEST(ShownOutput, IsWhatEachCommandPrints) {
  const Manual manual = readManual();
  const LuaTree tree; // The patch that the guide describes.
  tree.plant(restartedSearch());
  const Sandbox& folder = tree.sandbox();
  std::filesystem::rename(folder / "tree", folder / "my-lua");
  for (const auto& [language, lines] : manual.blocks)
    if (language == "lua" && lines[0].starts_with("-- ") && lines[0].ends_with(".lua"))
      folder.write(lines[0].substr(3), joined(lines, "\n") + "\n");

  std::map<std::string, std::string> printed; // The README repeats commands of the guides.
  for (const auto& [language, lines] : manual.blocks) {
    if (language != "console") continue;
    constexpr std::string_view kPrompt = "$ ./run ";
    ASSERT_TRUE(lines[0].starts_with(kPrompt)) << lines[0];
    const std::string arguments = lines[0].substr(kPrompt.size());
    const std::string command = arguments.substr(0, arguments.find(' '));
    if (!printed.contains(arguments)) {
      const std::string flags = arguments.substr(command.size()) + narrowing(command);
      const Ended ended = folder.runShell(command == "review" ? tree.reviewLine(flags)
                                                              : "lua-adversary " + command + flags);
      EXPECT_EQ(ended.err, "") << arguments;
      printed[arguments] = ended.out;
    }
    const bool measures = command == "check" || command == "review" || command == "profile";
    EXPECT_TRUE(matches({lines.begin() + 1, lines.end()}, printed[arguments], !measures))
        << joined(lines, "\n") << "\nbut it prints:\n"
        << printed[arguments];
  }
  EXPECT_GE(printed.size(), 10);
}

} // namespace
} // namespace luaadv::tests
