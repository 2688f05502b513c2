// `check --count`, on Debian's binaries as they are.
#include "adversary/analysis/ratio.hpp"
#include "adversary/real/measure/counter.hpp"
#include "adversary/support/format.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// The build's prelude chooses its work, so that one text can cost two amounts.
constexpr const char* kAdjustable = R"lua(
  local t = {}
  for i = 1, tonumber((...)) / 4 do
    t[i] = WIDE and {1, 2, 3, 4, 5, 6, 7, 8} or {}
    for _ = 1, TURNS or 0 do end
  end)lua";

TEST(SlowCount, TellsNLogNFromNWithoutAClock) {
  const Sandbox sandbox;
  sandbox.write("sort.lua",
                "local t = {} for i = 1, tonumber((...)) do t[i] = i * 7919 % 1000003 end "
                "table.sort(t)");
  const Json report = sandbox
                          .runTool(checkOf("lua5.4 -e os=nil", "everyday-append",
                                           {"paper-example-2", "sort.lua", "--count"}))
                          .json();
  EXPECT_EQ(caseNamed(report, "everyday-append")["instructions_growth"].string(), "n");
  const Json& logarithmic = caseNamed(report, "paper-example-2");
  EXPECT_EQ(logarithmic["growth"].string(), "n log n");
  EXPECT_EQ(logarithmic["instructions_growth"].string(), "n log n");
  EXPECT_EQ(caseNamed(report, "sort")["growth"].string(), "n log n");
  EXPECT_EQ(caseNamed(report, "sort")["growth_from"].string(), "instructions");
}

TEST(LongCount, ReadsNoGrowthFromItsSmallSizes) {
  for (const std::string lua : {"lua5.2", "lua5.4"}) {
    const Json report =
        Sandbox()
            .runTool(checkOf(lua, "found-array-read-strings",
                             {"field-sliding-queue", "everyday-weak-tables", "--count"}))
            .json();
    EXPECT_EQ(caseNamed(report, "found-array-read-strings")["growth"].string(), "n^2") << lua;
    EXPECT_EQ(caseNamed(report, "field-sliding-queue")["growth"].string(), "n") << lua;
    EXPECT_FALSE(caseNamed(report, "everyday-weak-tables")["growth"].string().starts_with("n^"))
        << lua;
  }
}

TEST(LongCheck, SettlesOnTheModelWhatTimeCannot) {
  const Sandbox sandbox;
  sandbox.write("ids.lua", "local n = tonumber((...)) or 1 local t = {} for i = 1, n do "
                           "t[(1700000000 + i // 40) << 32 | (i % 40) << 16 | 5] = true end");
  const Json ids = caseNamed(sandbox.runTool(checkOf("lua5.4", "ids.lua")).json(), "ids");
  EXPECT_EQ(ids["model_growth"].string(), "n");
  EXPECT_LE(ids["times"].items().back()["n"].count(), 1 << 20);
}

TEST(Count, FindsAnInterpreterInTheCurrentFolder) {
  const Sandbox sandbox;
  sandbox.write("once.lua", "local t = {} t[1] = 1");
  const Ended ended = sandbox.runShell("cp $(command -v lua5.4) mylua && lua-adversary check "
                                       "--lua mylua --count --no-corpus once.lua --json");
  EXPECT_EQ(ended.status, 0) << ended.err;
  EXPECT_TRUE(ended.json()["counted"].truth());
}

TEST(LongCount, FailsAConstantFactorAndMemoryThatPassWithoutIt) {
  const Sandbox sandbox;
  sandbox.write("case.lua", kAdjustable);
  ASSERT_EQ(sandbox.runTool(checkOf("lua5.4", "case.lua", {"--count", "--save", "b.json"})).status,
            0);
  const auto against = [&](const std::string& lua, const Words& more) {
    Words words = checkOf(lua, "case.lua", {"--baseline", "b.json"});
    words.insert(words.end(), more.begin(), more.end());
    return sandbox.runTool(words);
  };
  const Ended same = against("lua5.4", {"--count"});
  EXPECT_EQ(same.status, 0);
  EXPECT_NEAR(caseNamed(same.json(), "case")["instructions_ratio"].number(), 1, 0.02);

  const std::string heavier = "lua5.4 -e WIDE,TURNS=true,20";
  EXPECT_EQ(against(heavier, {}).status, 0);
  const Ended worse = against(heavier, {"--count"});
  EXPECT_EQ(worse.status, 1);
  const Json one = caseNamed(worse.json(), "case");
  EXPECT_GT(one["instructions"].number(), 1.3 * one["baseline_instructions"].number());
  EXPECT_GT(one["bytes_ratio"].number(), 2);
  EXPECT_GT(one["compared_time"]["baseline_seconds"].number(), 0);

  sandbox.write("b.json", replaced(sandbox.read("b.json"), "glibc ", "glibc 0."));
  const Ended elsewhere = against(heavier, {"--count"});
  EXPECT_EQ(elsewhere.status, 2);
  EXPECT_PRED2(contains, elsewhere.json()["not_counted"].string(), "counted with glibc 0.");
}

TEST(LongCount, FailsACaseOnWhichTimeHasNoVerdict) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "local n, t = tonumber((...)), {} for i = 1, TURNS do t[1] = n end");
  const Ended worse = sandbox.runTool(checkOf("lua5.4 -e TURNS=40000", "case.lua",
                                              {"--count", "--baseline", "lua5.4 -e TURNS=4000"}));
  EXPECT_EQ(worse.status, 1) << worse.err;
  EXPECT_TRUE(caseNamed(worse.json(), "case")["not_compared"].isNull());
}

TEST(SlowCount, ABaselineThatNamesNoBallastKeepsTheOneThatCountedIt) {
  const Sandbox sandbox;
  const std::string name = "everyday-constructors";
  sandbox.runTool(checkOf("lua5.4", name, {"--count", "--save", "new.json"}));
  sandbox.write("old.json", replaced(sandbox.read("new.json"), "\"ballast\"", "\"unknown\""));
  sandbox.runTool(
      checkOf("lua5.4", name, {"--count", "--baseline", "old.json", "--save", "again.json"}));
  const Json fresh = Json::parse(sandbox.read("new.json"));
  const Json again = Json::parse(sandbox.read("again.json"));
  EXPECT_EQ(fresh["ballast"].string(), "bytes and strings");
  EXPECT_EQ(again["ballast"].string(), "bytes");
  EXPECT_NE(caseNamed(again, name)["counted_bytes"].text(),
            caseNamed(fresh, name)["counted_bytes"].text());
}

class CountOfBytes : public testing::TestWithParam<std::string> {};

TEST_P(CountOfBytes, DoesNotDependOnTheRestOfItsBatch) {
  const Interpreter lua(GetParam(), {.seconds = 60});
  if (!lua.watchable()) GTEST_SKIP() << "its peak cannot be watched";
  const std::vector<NamedCase> corpus = loadCases({}, sourcePath("adversary/corpus"), lua);
  std::vector<CountJob> jobs;
  for (const NamedCase& subject : corpus)
    if (subject.name.starts_with("everyday-")) jobs.push_back({&subject, 1024});
  const ByteCounter scales(lua, Weighing::Peak);
  std::vector<std::vector<std::uint64_t>> together(jobs.size());
  std::vector<std::vector<std::uint64_t>> alone(jobs.size());
  for (std::size_t seed = 0; seed < kSeedsForAChange; ++seed) {
    const std::vector<Count> counts = scales.count(jobs, seed);
    for (std::size_t at = 0; at < jobs.size(); ++at) {
      ASSERT_FALSE(counts[at].failure) << jobs[at].subject->name;
      together[at].push_back(counts[at].amount);
      alone[at].push_back(scales.count(std::span(jobs).subspan(at, 1), seed)[0].amount);
    }
  }
  for (std::size_t at = 0; at < jobs.size(); ++at)
    EXPECT_NEAR(pairedRatio(alone[at], together[at], scales.trifle()).value, 1, 0.05)
        << jobs[at].subject->name;
}

INSTANTIATE_TEST_SUITE_P(Each, CountOfBytes, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

TEST(LongCount, TakesLuaJitAgainstItself) {
  const Ended ended = Sandbox().runTool(
      checkOf("luajit", "everyday-dictionary", {"--count", "--baseline", "luajit"}));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  EXPECT_NEAR(caseNamed(ended.json(), "everyday-dictionary")["instructions_ratio"].number(), 1,
              0.05);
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

} // namespace
} // namespace luaadv::tests
