#include "adversary/real/measure/counter.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

constexpr const char* kFill = "local t = {} for i = 1, 1000 do t[i] = true end\n";

TEST(Check, AnEditedCaseIsSkippedAndNothingComparedIsAnError) {
  const Sandbox sandbox;
  sandbox.write("cases/edited.lua", kFill);
  sandbox.write("cases/same.lua", kFill);
  ASSERT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 0);
  sandbox.write("cases/edited.lua", std::string(kFill) + "t[0] = true\n");
  const Words against = {"--baseline", "base.json", "--junit", "report.xml"};

  const Ended some = sandbox.runTool(checkOf("lua5.4", "cases", against));
  EXPECT_EQ(some.status, 0);
  EXPECT_TRUE(caseNamed(some.json(), "edited")["skipped"].truth());
  EXPECT_FALSE(caseNamed(some.json(), "same")["skipped"].truth());
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "name=\"edited\"><skipped message=");

  const Ended none = sandbox.runTool(checkOf("lua5.4", "cases/edited.lua", against));
  EXPECT_EQ(none.status, 2);
  EXPECT_FALSE(none.json()["passed"].truth());
  EXPECT_PRED2(contains, sandbox.read("report.xml"), "errors=\"1\"");
}

TEST(Check, AFailedCaseIsNotSavedAndCannotReplaceABaseline) {
  const Sandbox sandbox;
  sandbox.write("cases/well.lua", kFill);
  sandbox.write("cases/ill.lua", "error('no')");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 1);
  const std::string saved = sandbox.read("base.json");
  const Json baseline = Json::parse(saved);
  ASSERT_EQ(baseline["cases"].items().size(), 1);
  EXPECT_EQ(baseline["cases"].items()[0]["name"].string(), "well");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases/ill.lua", {"--save", "base.json"})).status, 1);
  EXPECT_EQ(sandbox.read("base.json"), saved);
  sandbox.write("cases/ill.lua", kFill);
  sandbox.write("cases/well.lua", "error('no')");
  EXPECT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", {"--save", "base.json"})).status, 1);
  EXPECT_EQ(sandbox.read("base.json"), saved);
}

TEST(Check, ARunThatWasCutShortFailsNoCaseAndLeavesAFullerBaseline) {
  const Sandbox sandbox;
  sandbox.write("cases/quick.lua", "t = {} t[1] = 1");
  sandbox.write("cases/long.lua", "while io.open('endless') do for _ = 1, 1e9 do end end");
  const Words saving = {"--save", "base.json", "--jobs", "2"};
  ASSERT_EQ(sandbox.runTool(checkOf("lua5.4", "cases", saving)).status, 0);
  const std::string saved = sandbox.read("base.json");
  sandbox.write("endless", "");
  Words brief = checkOf("lua5.4", "cases", saving);
  brief.insert(brief.end(), {"--time", "1.5"});
  const Ended ended = sandbox.runTool(brief);
  EXPECT_EQ(ended.status, 2);
  EXPECT_EQ(sandbox.read("base.json"), saved);
  const Json report = ended.json();
  EXPECT_TRUE(caseNamed(report, "long")["skipped"].truth());
  EXPECT_TRUE(caseNamed(report, "long")["failure"].isNull());
  EXPECT_FALSE(caseNamed(report, "long")["regressed"].truth());
}

TEST(Count, FindsAnInterpreterInTheCurrentFolder) {
  const Sandbox sandbox;
  sandbox.write("once.lua", "local t = {} t[1] = 1");
  const Ended ended = sandbox.runShell("cp $(command -v lua5.4) mylua && lua-adversary check "
                                       "--lua mylua --count --no-corpus once.lua --json");
  EXPECT_EQ(ended.status, 0) << ended.err;
  EXPECT_TRUE(ended.json()["counted"].truth());
}

TEST(Count, SaysThatValgrindIsMissingAndHasNoVerdict) {
  const Ended ended = Sandbox().runShell(
      "lua=$(command -v lua5.4) tool=$(command -v lua-adversary); PATH=/nowhere \"$tool\" check "
      "--lua $lua --baseline $lua --count --no-corpus everyday-append");
  EXPECT_EQ(ended.status, 2);
  EXPECT_TRUE(ended.out.starts_with("No verdict on everyday-append (instructions)")) << ended.out;
  EXPECT_PRED2(contains, unwrapped(ended.out), "valgrind is not installed");
  EXPECT_PRED2(contains, ended.out, " → ");
}

TEST(Check, WeighsAProgramThatTheModelCannotRun) {
  const Json report = Sandbox().runTool(checkOf("lua5.4", "everyday-empty-tables")).json();
  const Json& rung = caseNamed(report, "everyday-empty-tables")["times"].items().back();
  EXPECT_NEAR(rung["bytes"].number() / rung["n"].number(), 56 + 16, 1); // A table and its slot.
}

TEST(LuaCommands, ALibraryIsCalledOneAndAMissingSymbolHasARemedy) {
  const Sandbox sandbox;
  sandbox.write("liblua.so.5", "\177ELF and so on");
  const Ended library = sandbox.runTool({"check", "--lua", "./liblua.so.5"});
  EXPECT_EQ(library.status, 2);
  EXPECT_PRED2(contains, library.err, "it is a library. Link Lua's own lua.c");
  writeFaultyLua(sandbox, "package.loadlib = function() return nil, 'undefined symbol: x' end");
  EXPECT_PRED2(contains,
               sandbox.runTool(checkOf("./lua", "everyday-append")).json()["unavailable"].text(),
               "-Wl,-E");
}

TEST(Typing, ADashIsStandardInputWhereverAFileIsRead) {
  const Sandbox sandbox;
  EXPECT_EQ(
      sandbox.runShell("lua-adversary corpus everyday-append | lua-adversary replay - --n 5 --json")
          .json()["keys"]
          .count(),
      5);
  EXPECT_EQ(sandbox.runShell("seq 7 | lua-adversary replay --keys - --json").json()["keys"].count(),
            7);
  EXPECT_PRED2(contains, sandbox.runShell("echo 't = {} t[nil] = 1' | lua-adversary replay -").err,
               "stdin:1:8");

  sandbox.write("stdin.lua", "t = {} t[1] = 1");
  const std::string check = "lua-adversary check --lua lua5.4 --no-corpus --json ";
  EXPECT_EQ(sandbox.runShell(check + "- --save base.json < stdin.lua").status, 0);
  const Json compared = sandbox.runShell(check + "stdin.lua --baseline - < base.json").json();
  EXPECT_TRUE(compared["cases"].items().at(0)["not_compared"].isNull());
  EXPECT_PRED2(contains, sandbox.runShell(check + "- --baseline - < base.json").err, "only one");
}

} // namespace
} // namespace luaadv::tests
