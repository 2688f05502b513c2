// Every example of the help and the docs, run from an empty folder.
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "core/sizing.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <map>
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

/// The lines of its code blocks, and its code spans.
void addExamplesOfPage(std::set<std::string>& examples, const std::filesystem::path& page) {
  std::string prose;
  bool fenced = false;
  for (const std::string& line : splitText(readFile(page), '\n'))
    if (line.starts_with("```"))
      fenced = !fenced;
    else if (fenced)
      addIfExample(examples, line);
    else
      prose += line + " ";
  const Words parts = splitText(prose, '`');
  for (std::size_t at = 1; at < parts.size(); at += 2) addIfExample(examples, parts[at]);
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
  addExamplesOfPage(examples, sourcePath("README.md"));
  for (const auto& page : std::filesystem::directory_iterator(sourcePath("docs")))
    if (page.path().extension() == ".md") addExamplesOfPage(examples, page);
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

} // namespace
} // namespace luaadv::tests
