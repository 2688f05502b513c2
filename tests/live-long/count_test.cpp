// `check --count`, on Debian's binaries as they are.
#include "adversary/real/measure/counter.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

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

TEST(Count, TellsNLogNFromNWithoutAClock) {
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

TEST(Count, ReadsNoGrowthFromItsSmallSizes) {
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

TEST(Check, SettlesOnTheModelWhatTimeCannot) {
  const Sandbox sandbox;
  sandbox.write("ids.lua", "local n = tonumber((...)) or 1 local t = {} for i = 1, n do "
                           "t[(1700000000 + i // 40) << 32 | (i % 40) << 16 | 5] = true end");
  const Json ids = caseNamed(sandbox.runTool(checkOf("lua5.4", "ids.lua")).json(), "ids");
  EXPECT_EQ(ids["model_growth"].string(), "n");
  EXPECT_LE(ids["times"].items().back()["n"].count(), 1 << 20);
}

TEST(Count, FailsAConstantFactorAndMemoryThatPassWithoutIt) {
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

TEST(Count, FailsACaseOnWhichTimeHasNoVerdict) {
  const Sandbox sandbox;
  sandbox.write("case.lua", "local n, t = tonumber((...)), {} for i = 1, TURNS do t[1] = n end");
  const Ended worse = sandbox.runTool(checkOf("lua5.4 -e TURNS=40000", "case.lua",
                                              {"--count", "--baseline", "lua5.4 -e TURNS=4000"}));
  EXPECT_EQ(worse.status, 1) << worse.err;
  EXPECT_TRUE(caseNamed(worse.json(), "case")["not_compared"].isNull());
}

TEST(Count, ABaselineThatNamesNoBallastKeepsTheOneThatCountedIt) {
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

TEST(Count, TakesLuaJitAgainstItself) {
  const Ended ended = Sandbox().runTool(
      checkOf("luajit", "everyday-dictionary", {"--count", "--baseline", "luajit"}));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  EXPECT_NEAR(caseNamed(ended.json(), "everyday-dictionary")["instructions_ratio"].number(), 1,
              0.05);
}

} // namespace
} // namespace luaadv::tests
