// `review` from end to end, on real sources.
#include "adversary/present/report.hpp"
#include "adversary/real/process/executor.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_tree.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

std::string briefly(const std::string& cases, const char* programs = "256") {
  return std::string("--trials 20 --evals ") + programs + " --no-corpus " + cases;
}

bool isAmongFirstThree(const Json& change, const std::string& function) {
  const auto& places = change["places"].items();
  return std::ranges::any_of(
      std::span(places).first(std::min<std::size_t>(places.size(), 3)), [&](const Json& place) {
        return place["function"].string() == function && place["in_diff"].truth();
      });
}

TEST(Review, PutsASlowdownOnItsLineInEveryFormAndLeavesTheTreeAlone) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  const std::uint64_t line = tree.plant(dawdlingNext());
  const std::uint64_t unrun = tree.plant({"", "ldblib.c", "db_getregistry", "lua_settop(L, 0);"});
  const std::string listing = "find tree -printf '%p %T@\\n' | sort";
  const std::string before = tree.sandbox().runShell(listing).out;
  const Ended ended = tree.review(briefly("everyday-traverse everyday-append") +
                                  " --json --markdown ../r.md --html ../r.html");
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  EXPECT_EQ(tree.sandbox().runShell(listing).out, before);

  const Json report = ended.json();
  EXPECT_EQ(report["verdict"].string(), "worse");
  EXPECT_TRUE(report["counterexample"].isNull());
  EXPECT_TRUE(report["sanitized"].truth());
  ASSERT_EQ(report["changes"].items().size(), 1) << ended.out;
  const Json& change = report["changes"].items()[0];
  EXPECT_EQ(change["case"].string(), "everyday-traverse");
  EXPECT_EQ(change["measure"].string(), "instructions");
  EXPECT_GT(change["ratio"].number(), 1.2);
  const Json& place = change["places"].items().at(0);
  EXPECT_EQ(place["file"].string(), "src/ltable.c");
  EXPECT_EQ(place["line"].count(), line);
  EXPECT_EQ(place["function"].string(), "luaH_next");
  EXPECT_GT(place["share"].number(), 0.9);
  EXPECT_EQ(report["coverage"]["changed"].count(), 2);
  EXPECT_EQ(report["coverage"]["run"].count(), 1);
  EXPECT_EQ(report["coverage"]["not_run"].items().at(0)["line"].count(), unrun);

  const std::string markdown = tree.sandbox().read("r.md");
  const std::string commit = tree.git("rev-parse --short HEAD").substr(0, 7);
  EXPECT_TRUE(markdown.starts_with("### Worse: ")) << markdown;
  EXPECT_PRED2(contains, markdown, commit + " with uncommitted changes, against HEAD (" + commit);
  EXPECT_PRED2(contains, markdown, "Of 2 changed lines, 1 tested and 1 measured");
  EXPECT_PRED2(contains, markdown, "- Instructions: failed.");
  EXPECT_PRED2(contains, markdown, codeOf(readFile(change["file"].string()), SIZE_MAX));
  EXPECT_FALSE(contains(markdown, "test-cache") || contains(markdown, "/tmp")) << markdown;
  EXPECT_PRED2(contains, tree.sandbox().read("r.html"), "The instructions of everyday-traverse");
  EXPECT_PRED2(contains, tree.sandbox().read("r.html"),
               "+ { volatile int turn; for (turn = 0; turn &#60;");
  EXPECT_PRED2(contains, tree.sandbox().read("r.html"), "never ran");

  // With the entries that it asks for it passes, and one core gives the same counts as two.
  const std::size_t entries = markdown.find("{\"function\"");
  tree.sandbox().write(
      "tree/lua-adversary.json",
      R"({"accept": [)" + markdown.substr(entries, markdown.find("```", entries) - entries) + "]}");
  const Ended again =
      tree.review(briefly("everyday-traverse everyday-append") + " --json --jobs 1");
  EXPECT_EQ(again.status, 0) << again.out;
  const Json accepted = again.json();
  EXPECT_TRUE(accepted["edits_settings"].truth());
  EXPECT_EQ(accepted["accepted"].items().at(0)["reason"].string(), "say why");
  EXPECT_EQ(accepted["accepted"].items().back()["question"].string(),
            "db_getregistry in src/ldblib.c");
  for (const char* field : {"amount", "baseline_amount", "noise", "places", "same_cause"})
    EXPECT_EQ(accepted["changes"].items().at(0)[field].text(), change[field].text());
  EXPECT_EQ(accepted["steering"].text(), report["steering"].text());
}

TEST(Review, FindsABugThatOnlyASanitizerSees) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant(
      {"", "ltable.c", "luaH_getn",
       "if (t->sizearray > 2) { volatile int past = t->array[t->sizearray].tt_; (void)past; }"});
  const Ended ended = tree.review("--json --out ../found");
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  EXPECT_EQ(ended.json()["verdict"].string(), "broken");
  EXPECT_PRED2(contains, ended.json()["fault"].string(), "heap-buffer-overflow");
  EXPECT_TRUE(ended.json()["stack"].items().at(0).string().starts_with("luaH_getn src/ltable.c:"))
      << ended.out;
  EXPECT_EQ(tree.sandbox().run({"lua5.2", "found/counterexample.lua"}).status, 0);
}

TEST(Review, TellsAFaultOfTheBaseFromOneThatThePatchBrought) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant({"", "ltablib.c", "pack", "if (lua_gettop(L) == 2) lua_settop(L, 1);"});
  tree.git("commit -qam old");
  tree.plant({"", "ltable.c", "luaH_resize", "if (nasize < 0) nasize = 0;"});
  const std::string flags =
      "--trials 700 --evals 256 --no-corpus everyday-queue --json --out ../found";
  const Json harmless = tree.review(flags).json();
  EXPECT_EQ(harmless["verdict"].string(), "same") << harmless.text();
  const Json& old = harmless["faults_of_the_base"].items().at(0);
  EXPECT_PRED2(contains, tree.sandbox().read("tree/" + old["counterexample"].string()),
               "table.pack(");
  EXPECT_PRED2(contains, harmless["not_looked_at"].text(), "trials with table.pack");

  // Only the trials that were left out could have found this.
  tree.plant({"", "ltablib.c", "pack", "if (lua_gettop(L) == 77) lua_settop(L, 0);"});
  const Json hidden = tree.review(flags + " everyday-pack-and-unpack").json();
  EXPECT_EQ(hidden["verdict"].string(), "incomplete");
  EXPECT_PRED2(contains, hidden["open"].text(), "the base has faults of its own");
  tree.git("checkout -q src/ltablib.c");

  tree.plant({"", "ltablib.c", "tremove", "if (lua_tointeger(L, 2) > 16) return 0;"});
  const Json harmful = tree.review(flags).json();
  EXPECT_EQ(harmful["verdict"].string(), "broken");
  EXPECT_PRED2(contains, tree.sandbox().read("found/counterexample.lua"), "table.remove(");
}

TEST(Review, KeepsAndVariesTheTrialsThatReachTheChange) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  // Only a sort of just this length shows it, though any from a little shorter comes near.
  tree.plant({"", "ltablib.c", "sort",
              "if (lua_rawlen(L, 1) > 250 && lua_rawlen(L, 1) < 270) { volatile int near = 1;\n"
              "if (near && lua_rawlen(L, 1) == 253)\nreturn 0; }"});
  const Json report =
      tree.review("--jobs 1 --trials 3000 --evals 256 --no-corpus everyday-queue --json").json();
  EXPECT_EQ(report["verdict"].string(), "broken") << report.text();
  EXPECT_GT(report["steering"]["varied"].count(), 0);
  EXPECT_GT(report["steering"]["lines_run"].count(), 0);
}

TEST(Review, LeavesOpenACrashThatComesOnlyUnderItsCounters) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant({"", "ltablib.c", "tinsert", R"c({ lua_Debug caller;
    if (lua_getstack(L, 1, &caller) && lua_getinfo(L, "S", &caller) &&
        (!__builtin_strcmp(caller.source, "=bred") || !__builtin_strcmp(caller.source, "=case")))
      __builtin_trap(); })c"});
  tree.sandbox().write("mine.lua", "table.insert({}, ...)");
  const Json report = tree.review(briefly("everyday-append ../mine.lua") + " --json").json();
  EXPECT_EQ(report["verdict"].string(), "incomplete") << report.text();
  for (const std::string subject : {"mine", "a bred program"})
    EXPECT_PRED2(contains, report["open"].text(), subject + " crashed on the patched build");
}

TEST(Review, SaysThatACommentIsNoCodeAndShowsTheCompilersWords) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant({"", "ltable.c", "luaH_next", "/* Only\n words. */"});
  const Ended same = tree.review("");
  EXPECT_EQ(same.status, 0);
  EXPECT_TRUE(same.out.starts_with("Same: no code changed.")) << same.out << same.err;
  EXPECT_TRUE(tree.review("--json").json()["base_was_kept"].truth());

  const std::uint64_t line = tree.plant({"", "ltable.c", "luaH_next", "undeclared = 1;"});
  const Ended failed = tree.review("");
  EXPECT_EQ(failed.status, 2);
  EXPECT_PRED2(contains, failed.out, "ltable.c:" + std::to_string(line) + ":1: error: ");
}

TEST(Review, CallsTheUndoingOfASlowdownBetterOnOneScreen) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant(restartedSearch());
  tree.git("commit -qam slow");
  tree.git("revert --no-edit HEAD");
  const Ended ended = tree.review(briefly("everyday-scattered-ids") + " --base HEAD~");
  EXPECT_EQ(ended.status, 0) << ended.err;
  EXPECT_TRUE(ended.out.starts_with("Better: ")) << ended.out;
  EXPECT_PRED2(contains, ended.out, "getfreepos*");
  EXPECT_PRED2(contains, ended.out, "Of 1 changed line, 1 tested and 1 measured");
  EXPECT_LE(splitText(ended.out, '\n').size(), 24);
  EXPECT_LE(widestLine(ended.out), 80);
}

TEST(Review, HuntsDownAConstantFactorThatNoCaseHas) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant(dawdlingInsertInTheMiddle());
  const Ended ended = tree.review(briefly("everyday-append", "6000") + " --jobs 1 --json");
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  const Json change = ended.json()["changes"].items().at(0);
  EXPECT_TRUE(isAmongFirstThree(change, "tinsert")) << ended.out;
  const std::string finding = readFile(change["file"].string());
  EXPECT_PRED2(contains, finding, "table.insert(t, math.floor(#t / 2) + 1, i)");
  EXPECT_LE(splitText(finding, '\n').size(), 7) << finding;
}

TEST(Review, SeesMemoryAndALimitThatOnlyALargeTableReaches) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant(doubledHashPart());
  tree.plant({"", "ltable.c", "luaH_getint",
              "if (t->sizearray > 100000) { volatile int i; for (i = 0; i < 40; i++) {} }"});
  const Json report =
      tree.review(briefly("everyday-append everyday-sparse-ids") + " --json").json();
  const auto has = [&](const char* measure, const char* function, std::uint64_t leastSize) {
    return std::ranges::any_of(report["changes"].items(), [&](const Json& change) {
      return change["measure"].string() == measure && change["ratio"].number() > 1.2 &&
             change["n"].count() >= leastSize && isAmongFirstThree(change, function);
    });
  };
  EXPECT_TRUE(has("bytes", "setnodevector", 1)) << report.text();
  EXPECT_TRUE(has("instructions", "luaH_getint", 100'000)) << report.text();
}

TEST(Review, HasNoVerdictOnWhatNeverRanAndCallsARefactorTheSame) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.plant({"", "ldblib.c", "db_getregistry", "lua_settop(L, 0);"});
  const Ended unrun = tree.review(briefly("everyday-queue") + " --json");
  EXPECT_EQ(unrun.status, 2);
  EXPECT_EQ(unrun.json()["verdict"].string(), "incomplete");
  tree.plant({"", "ltable.c", "luaH_resize", "if (nasize < 0) nasize = 0;"});
  const Json half = tree.review(briefly("everyday-queue") + " --json --test " +
                                shellWord("src/lua -e 'debug.getregistry()'"))
                        .json();
  ASSERT_EQ(half["open"].items().size(), 1) << half["open"].text();
  EXPECT_EQ(half["open"].items()[0]["question"].string(), "db_getregistry in src/ldblib.c");
  EXPECT_PRED2(contains, half["open"].text(), "it is tested, but its cost was not measured");
  tree.git("checkout -q src/ldblib.c");
  const Ended same = tree.review(briefly("everyday-queue everyday-dictionary", "3000") + " --json");
  EXPECT_EQ(same.status, 0);
  EXPECT_EQ(same.json()["verdict"].string(), "same") << same.out;
}

TEST(Review, SendsAPatchOfAssertionsThroughTheBuildThatHasThem) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  const auto reviewWith = [&](const Plant& plant) {
    tree.git("checkout -q .");
    tree.plant(plant);
    Json report = tree.review(briefly("everyday-traverse") + " --json").json();
    EXPECT_TRUE(report["same_machine_code"].truth());
    return report;
  };
  const Json untrue = reviewWith({"", "ltable.c", "luaH_next", "lua_assert(t->sizearray < 9);"});
  EXPECT_EQ(untrue["verdict"].string(), "broken");
  EXPECT_PRED2(contains, untrue["fault"].string(), "Assertion `t->sizearray < 9' failed");
  EXPECT_PRED2(contains, untrue["stack"].text(), "luaH_next src/ltable.c:");
  const Json undefined =
      reviewWith({"", "ltable.c", "luaH_next", "lua_assert((1 << (t->sizearray + 32)) != 3);"});
  EXPECT_PRED2(contains, undefined["fault"].string(), "runtime error: shift exponent");
  EXPECT_PRED2(contains, undefined["stack"].text(), "luaH_next src/ltable.c:");
  EXPECT_PRED2(
      contains,
      reviewWith({"", "ltable.c", "luaH_next", "lua_assert(t->absent);"})["fault"].string(),
      "does not build with assertions on");
  const Json sound = reviewWith({"", "ltable.c", "luaH_next", "lua_assert(t->sizearray >= 0);"});
  EXPECT_EQ(sound["verdict"].string(), "same") << sound["open"].text();
  EXPECT_TRUE(sound["sanitized"].truth());
  EXPECT_PRED2(contains,
               reviewWith({"", "lapi.c", "lua_upvaluejoin", "lua_assert(n1 < 0);"})["open"].text(),
               "no case ran its changed lines");

  tree.sandbox().write(
      "tree/lua-adversary.json",
      R"({"test": "src/lua -e 'local a; local function f() return a end; debug.upvaluejoin(f, 1, f, 1)'"})");
  const Json tested = tree.review(briefly("everyday-traverse") + " --json").json();
  EXPECT_EQ(tested["fault"].string(), "its own tests fail with sanitizers and assertions");
  EXPECT_PRED2(contains, tested["stack"].text(), "lua_upvaluejoin src/lapi.c:");
}

void addToTheLibrary(const LuaTree& tree, const std::string& name, const std::string& body) {
  const std::string path = "tree/src/ltablib.c";
  const std::string list = "static const luaL_Reg tab_funcs[] = {\n";
  tree.sandbox().write(path, replaced(tree.sandbox().read(path), list,
                                      "static int " + name + " (lua_State *L) {\n" + body +
                                          "\n}\n" + list + "{\"" + name + "\", " + name + "},\n"));
}

TEST(Review, JudgesWhatOnlyThePatchCanRunByItsGrowth) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  addToTheLibrary(tree, "nkeys", R"(int n = 0; luaL_checktype(L, 1, LUA_TTABLE);
    for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1)) n++;
    lua_pushinteger(L, n); return 1;)");
  addToTheLibrary(tree, "drain", R"(luaL_checktype(L, 1, LUA_TTABLE);
    for (lua_pushnil(L); lua_next(L, 1); lua_pushnil(L)) { lua_pop(L, 1); lua_pushnil(L); lua_rawset(L, 1); }
    return 0;)");
  const std::string head = "local n, t = tonumber((...)), {}\nfor i = 1, n do ";
  tree.sandbox().write("linear.lua", head + "table.nkeys({i}) end");
  tree.sandbox().write("square.lua", head + "t[-table.nkeys(t)] = i end");
  const Json report =
      tree.review(briefly("everyday-append ../linear.lua ../square.lua") + " --json").json();
  EXPECT_EQ(report["verdict"].string(), "worse");
  EXPECT_EQ(report["open"].text(), "[]\n");
  Words grown;
  for (const Json& one : report["new_functions"].items())
    grown.push_back(one["name"].string() + " " + one["growth"].string());
  for (const Json& one : report["to_accept"].items())
    grown.push_back(one["case"].string() + " " + one["growth"].string());
  EXPECT_EQ(grown, (Words{"table.drain n^2", "table.nkeys n", "square n^2", "new-drain n^2"}));
}

TEST(Review, FindsThatANewFunctionDoesNotSurviveACollection) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  // Nothing holds the new table while the second is made.
  addToTheLibrary(tree, "pair", R"(const volatile char *first;
    lua_newtable(L); first = lua_topointer(L, -1); lua_pop(L, 1);
    lua_newtable(L); (void)*first; return 1;)");
  const Json report = tree.review("--trials 300 --no-corpus everyday-append --json").json();
  EXPECT_EQ(report["fault"].string(), "AddressSanitizer: heap-use-after-free");
  EXPECT_PRED2(contains, report["stack"].items().at(0).string(), "pair src/ltablib.c:");
}

TEST(Review, LeadsGitBisectPastACommitThatDoesNotBuild) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.git("tag good");
  tree.git("commit -q --allow-empty -m nothing");
  tree.plant({"", "ltable.c", "luaH_next", "undeclared = 1;"});
  tree.git("commit -qam unbuildable");
  tree.git("revert --no-edit HEAD");
  tree.plant(dawdlingNext());
  tree.git("commit -qam guilty");
  tree.git("commit -q --allow-empty -m later");
  tree.git("bisect start HEAD good");
  const std::string log =
      tree.git("bisect run " + tree.reviewLine(briefly("everyday-traverse") + " --base good"));
  EXPECT_PRED2(contains, log, "failed on");
  EXPECT_EQ(tree.git("log -1 --format=%s refs/bisect/bad"), "guilty\n") << log;
}

TEST(Review, BuildsWithCMakeAndClangFindsTheInterpreterAndSeesIntoASharedLibrary) {
  const LuaTree tree(LuaTree::Makefile::FewUnits);
  tree.git("rm -q Makefile src/Makefile");
  tree.sandbox().write("tree/CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.21)
    project(mine C)
    set(CMAKE_C_FLAGS_RELEASE -O0)
    add_library(core SHARED src/rest.c src/lapi.c src/ldblib.c src/ltable.c src/ltablib.c)
    target_link_libraries(core m)
    add_executable(moon src/lua.c)
    target_link_libraries(moon core)
    add_executable(a idle.c)
  )");
  tree.sandbox().write("tree/idle.c", "int main(void) { return 0; }");
  tree.git("add -A");
  tree.git("commit -qm cmake");
  tree.plant(dawdlingNext());
  const std::string compiler = findOnPath("clang-22") ? "clang-22" : "cc"; // CI has it.
  const Ended ended =
      tree.sandbox().runShell("cd tree && CC=" + compiler + " " +
                              tree.reviewLine(briefly("everyday-traverse") + " --json"));
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  EXPECT_EQ(ended.json()["open"].text(), "[]\n");
  EXPECT_TRUE(isAmongFirstThree(ended.json()["changes"].items().at(0), "luaH_next")) << ended.out;
  EXPECT_EQ(ended.json()["coverage"]["run"].count(), 1);
}

} // namespace
} // namespace luaadv::tests
