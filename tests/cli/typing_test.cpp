// What people type, and where they type it.
#include "adversary/support/json.hpp"
#include "core/case/evaluator.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Typing, NumbersMayBeGrouped) {
  const Sandbox sandbox;
  for (const char* n : {"12,000", "12_000", "1_2000", "1.2e4"})
    EXPECT_EQ(
        sandbox.runTool({"replay", "everyday-append", "--n", n, "--json"}).json()["n"].count(),
        12'000)
        << n;
  const Json sweep =
      sandbox.runTool({"replay", "everyday-append", "--sweep", "1,000:1_001", "--json"}).json();
  EXPECT_EQ(sweep["sweep"].items().back()["n"].count(), 1001);
}

TEST(Typing, APatchLevelGetsItsOwnRules) {
  const auto isSlowOn = [](const char* model, const char* name) {
    return !Sandbox()
                .runTool({"replay", name, "--n", "512", "--model", model, "--json"})
                .json()["slow"]
                .isNull();
  };
  EXPECT_TRUE(isSlowOn("5.4.2", "found-nil-on-absent-keys"));
  EXPECT_FALSE(isSlowOn("5.4.3", "found-nil-on-absent-keys"));
  EXPECT_TRUE(isSlowOn("5.4.3", "field-packed-ids"));
  EXPECT_FALSE(isSlowOn("Lua 5.4.6", "field-packed-ids"));
}

TEST(Typing, TheCorpusIsListedAndItsCasesGoByName) {
  const Sandbox sandbox;
  const Json listed = sandbox.runTool({"corpus", "--json"}).json();
  EXPECT_EQ(std::ssize(listed["cases"].items()),
            std::distance(std::filesystem::directory_iterator(sourcePath("adversary/corpus")), {}));
  for (const Json& one : listed["cases"].items()) {
    EXPECT_EQ(readFile(one["file"].string()), readFile(corpusFile(one["name"].string())));
    EXPECT_NE(one["description"].string(), "");
  }
  EXPECT_EQ(sandbox.runTool({"corpus", "paper-example-1"}).out,
            readFile(corpusFile("paper-example-1")));
  const Json checked =
      sandbox.runTool({"check", "--lua", "lua5.4", "--no-corpus", "everyday-append", "--json"})
          .json();
  EXPECT_EQ(checked["cases"].items().at(0)["name"].string(), "everyday-append");
}

TEST(Typing, TheUsersOwnFileComesBeforeTheCorpus) {
  const Sandbox sandbox;
  EXPECT_PRED2(contains, sandbox.runTool({"replay", "everyday-append.lua"}).out,
               "the corpus's everyday-append");
  EXPECT_EQ(sandbox.runTool({"replay", "./everyday-append.lua"}).status, 2);
  sandbox.write("everyday-append.lua", "t = {} t[1] = 1");
  EXPECT_EQ(sandbox.runTool({"replay", "everyday-append.lua", "--json"}).json()["ops"].count(), 1);
}

/// Not even root can write in /proc.
Ended runReadOnly(const std::string& arguments) {
  return Sandbox().runShell("cd /proc && lua-adversary " + arguments);
}

TEST(ReadOnlyFolder, ResultsArePrintedWholeAndTheMessageNamesTheFlag) {
  for (const char* command :
       {"hunt --space permutation --cost nodes --evals 600", "search --n 6 --evals 1e6",
        "prove --model paper-fix --cost nodes --capacity 4 --evals 1000"}) {
    const Ended ended = runReadOnly(command);
    EXPECT_EQ(ended.status, 0) << command;
    EXPECT_PRED2(contains, ended.out, "local t = {}");
    EXPECT_FALSE(contains(ended.out, "findings/")) << ended.out;
    EXPECT_PRED2(contains, ended.err, "--out");
  }
}

TEST(ReadOnlyFolder, JsonHasTheCaseInPlaceOfItsFile) {
  const Json json = runReadOnly("search --n 6 --evals 1e6 --cost nodes --json").json();
  EXPECT_TRUE(json["file"].isNull());
  EXPECT_EQ(runCase(parseCase(json["unsaved"].items().at(0).string()), {}).table.costs().nodes,
            json["cost"].count());
}

TEST(ReadOnlyFolder, WithNothingToWriteThereIsNothingToSay) {
  const Ended ended = runReadOnly("verify --trials 1");
  EXPECT_EQ(ended.status, 0);
  EXPECT_EQ(ended.err, "");
}

TEST(FullDisk, ANamedFileFailsTheCommandButNotItsResult) {
  const Ended ended =
      Sandbox().runTool({"search", "--n", "6", "--evals", "1e6", "--out", "/dev/full"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, ended.out, "local t = {}");
  EXPECT_PRED2(contains, ended.err, "No space left");
}

class Completions : public testing::TestWithParam<std::string> {};

TEST_P(Completions, OfferCommandsFlagsValuesCasesAndFiles) {
  const std::string& shell = GetParam();
  const Sandbox sandbox;
  sandbox.write("script/_lua-adversary", sandbox.runTool({"--completions", shell}).out);
  sandbox.write("my-case.lua", "");
  for (const auto& [typed, completed] :
       std::vector<std::pair<std::string, std::string>>{{"sim", "simulate"},
                                                        {"help rul", "rules"},
                                                        {"hunt --spa", "--space"},
                                                        {"hunt --space perm", "permutation"},
                                                        {"replay --model har", "hardened"},
                                                        {"replay --model=lua", "luajit"},
                                                        {"prove --rule delete=un", "unlink"},
                                                        {"replay field-fu", "field-full-cache"},
                                                        {"check my-", "my-case.lua"},
                                                        {"hunt --out scr", "script"},
                                                        {"check --lua luaji", "luajit"}}) {
    const Ended ended = sandbox.run(
        {shell, sourcePath("tests/cli/completions/complete." + shell), "lua-adversary " + typed});
    EXPECT_PRED2(contains, ended.out, completed) << typed << ": " << ended.err;
    EXPECT_FALSE(contains(ended.out, "--json")) << typed;
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Completions, testing::Values("bash", "zsh", "fish"),
                         [](const auto& test) { return test.param; });

} // namespace
} // namespace luaadv::tests
