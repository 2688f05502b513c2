// Every example of the help and the docs, run from an empty folder.
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <set>

namespace luaadv {
namespace {

/// What examples call the reader's own files.
constexpr std::array kUsersFiles = {"./lua", "ids.csv", "program.lua"};
/// Some figures in the docs took minutes. Their commands are run with this budget instead.
constexpr int kMostSeconds = 10;

/// Adds `text` as `lua-adversary ...`, if it is a command of ours.
void addIfExample(std::set<std::string>& examples, std::string text) {
  text = unwrapped(text.substr(0, text.find('#')));
  text = joined(splitText(text.substr(text.starts_with(' ') ? 1 : 0), ' '), " ");
  constexpr std::string_view kScript = "./run ";
  while (contains(text, kScript))
    text.replace(text.find(kScript), kScript.size(), "lua-adversary ");
  const bool isScriptsOwn =
      text.starts_with("lua-adversary test") || text == "lua-adversary benchmark";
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

std::string withShortBudget(const std::string& example) {
  Words words = splitText(example, ' ');
  if (const auto flag = std::ranges::find(words, "--time");
      flag != words.end() && std::stod(flag[1]) > kMostSeconds)
    flag[1] = std::to_string(kMostSeconds);
  return joined(words, " ");
}

void expectToRun(const std::string& example) {
  SCOPED_TRACE(example);
  const Ended ended = Sandbox().runShell(withShortBudget(example));
  for (const char* file : kUsersFiles)
    if (contains(example, file)) { // Then that file is all that it lacks.
      EXPECT_EQ(ended.status, 2);
      EXPECT_PRED2(contains, ended.err, file);
      return;
    }
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_EQ(ended.err, "");
  EXPECT_TRUE(!ended.out.empty() || contains(example, " > "));
  if (contains(example, "--json") || contains(example, "--completions")) return;
  EXPECT_LE(widestLine(ended.out), 80) << ended.out;
}

/// The examples are dealt out, so that the tests run side by side and keep their names.
constexpr std::size_t kShares = 8;

class SlowExamples : public testing::TestWithParam<std::size_t> {};

TEST_P(SlowExamples, RunFromAnEmptyFolderAndFit80Columns) {
  const Words examples = allExamples();
  for (std::size_t at = GetParam(); at < examples.size(); at += kShares) expectToRun(examples[at]);
}

INSTANTIATE_TEST_SUITE_P(Each, SlowExamples, testing::Range(std::size_t{0}, kShares));

TEST(Examples, AreFoundInTheHelpInBlocksAndInSpans) {
  const Words examples = allExamples();
  for (const char* known :
       {"lua-adversary hunt --lua luajit", "lua-adversary prove --model hardened",
        "lua-adversary simulate --p 0.75 --ops 1e7 --runs 4 --html churn.html"})
    EXPECT_EQ(std::ranges::count(examples, known), 1) << known;
}

} // namespace
} // namespace luaadv
