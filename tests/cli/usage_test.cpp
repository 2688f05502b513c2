#include "adversary/support/format.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Usage, BadUsageExitsWith2AndTheChoices) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "t = {}\nt[nil] = 1");
  const std::vector<std::pair<std::string, std::string>> bad = {
      {"frobnicate", "hunt, replay"},
      {"hunt --modle 5.4", "--model, --rule"},
      {"hunt --model 6", "5.4, paper-fix"},
      {"hunt --rule x=1", "headroom=F"},
      {"hunt --cost time", "nodes, work"},
      {"hunt --time -1", "from 0.001"},
      {"hunt --time", "needs a value"},
      {"search", "needs --n"},
      {"search --n 1.5", "whole number"},
      {"search --n 1,5", "whole number"},
      {"search --n 10,00", "whole number"},
      {"search --n 0,250", "whole number"},
      {"search --n _1", "whole number"},
      {"hunt --time 1,500", "no comma"},
      {"hunt --model 5.4.99", "5.4.4 to 5.4.8"},
      {"replay full-cache.lua", "it has field-full-cache"},
      {"corpus nothing-like-it", "lists them"},
      {"--completions csh", "bash, zsh, fish"},
      {"search --n 0", "from 1"},
      {"search --n 8 --engine sat", "greedy, z3"},
      {"replay", "one case"},
      {"replay missing.lua", "missing.lua"},
      {"replay .", "directory"},
      {"replay case.lua", "case.lua:2:1: table index is nil"},
      {"replay case.lua --growth", "tonumber"},
      {"replay case.lua --column id", "needs --keys"},
      {"prove --cost calls", "nodes"},
      {"simulate --p 2", "from 0 to 1"},
      {"check", "needs --lua"},
      {"check --lua ./nothing", "no such file"},
      {"verify --lua /bin/true", "did not run a line of Lua"},
      {"check --lua lua5.4 --baseline case.lua", "neither"},
      {"hunt --lua lua5.4 --model 5.3", "together"},
      {"hunt --out case.lua", "not a folder. Choose another place with --out DIR"}};
  for (const auto& [line, cause] : bad) {
    const Ended ended = sandbox.runTool(splitText(line, ' '));
    EXPECT_EQ(ended.status, 2) << line;
    EXPECT_EQ(ended.out, "") << line;
    EXPECT_PRED2(contains, ended.err, cause);
  }
}

TEST(Usage, EveryCommandHasHelpWithExamples) {
  const Sandbox sandbox;
  for (const std::string command : {"hunt", "replay", "corpus", "search", "prove", "review",
                                    "check", "verify", "simulate", "paper"}) {
    EXPECT_PRED2(contains, sandbox.runTool({command, "--help"}).out,
                 "Examples:\n  lua-adversary " + command);
    EXPECT_PRED2(contains, sandbox.runTool({"--help"}).out, "\n  " + command + " ");
  }
  EXPECT_TRUE(sandbox.runTool({"--version"}).out.starts_with("lua-adversary "));
}

TEST(Usage, OnlyOurOwnUneditedFilesAreOverwritten) {
  const Sandbox sandbox;
  const Words search = {"search",   "--n",        "6",     "--evals", "1e6",
                        "--engine", "exhaustive", "--out", "out.lua"};
  EXPECT_EQ(sandbox.runTool(search).status, 0);
  EXPECT_EQ(sandbox.runTool(search).status, 0);
  const std::string edited = "-- mine\n" + sandbox.read("out.lua");
  sandbox.write("out.lua", edited);
  EXPECT_EQ(sandbox.runTool(search).status, 2);
  EXPECT_EQ(sandbox.runTool({"simulate", "--html", "out.lua"}).status, 2);
  EXPECT_EQ(sandbox.read("out.lua"), edited);

  const Words hunt = {"hunt",  "--space", "permutation", "--cost",
                      "nodes", "--evals", "600",         "--json"};
  const std::string file = sandbox.runTool(hunt).json()["findings"].items().at(0)["file"].string();
  sandbox.write(file, "mine");
  EXPECT_NE(sandbox.runTool(hunt).json()["findings"].items().at(0)["file"].string(), file);
  EXPECT_EQ(sandbox.read(file), "mine");
}

TEST(Usage, UsersTextStaysText) {
  const Sandbox sandbox;
  const std::string name = "<b>&\"$(touch x)\xE9.lua";
  sandbox.write(name, R"(t = {} t["</pre><script>\27[2J\255"] = 1)");
  const Ended ended =
      sandbox.runTool({"replay", name, "--layout", "--json", "--html", "page.html"});
  EXPECT_EQ(ended.json()["order"].items().at(0).string(), "</pre><script>\33[2J\xC3\xBF");
  EXPECT_FALSE(contains(sandbox.read("page.html"), "<script>") ||
               contains(sandbox.read("page.html"), "<b>"));
  EXPECT_FALSE(contains(sandbox.runTool({"replay", name, "--layout"}).out, "\33"));
  sandbox.runTool({"check", "--lua", "lua5.4", "--no-corpus", name, "--junit", "report.xml"});
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "&#60;b&#62;&#38;&#34;$(touch x)\xC3\xA9");
  EXPECT_FALSE(std::filesystem::exists(sandbox / "x"));
}

} // namespace
} // namespace luaadv::tests
