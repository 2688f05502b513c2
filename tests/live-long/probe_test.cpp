// What the probe sees of a live program, on each real interpreter. What is made of that is tested
// on stored recordings.
#include "adversary/real/profile/placement.hpp"
#include "adversary/real/profile/run.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/lua_repeating.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

using probe::Activity;

class ProbeOnEachLua : public testing::TestWithParam<std::string> {
protected:
  void SetUp() override {
    const std::string refusal = errorOf([&] { profiler.emplace(GetParam()); });
    if (contains(GetParam(), "/") && contains(refusal, "cannot profile on"))
      GTEST_SKIP() << refusal;
    ASSERT_TRUE(profiler) << refusal;
  }
  /// The loop, on line 3, is repeated for 0.15 s or more, however fast the machine is.
  void record(const std::string& start, const std::string& loop) {
    sandbox.write("p.lua",
                  start + "\nlocal i = 0 " + luaRepeating("i = i + 1\n" + loop + "\n", 0.15));
    const ProfiledRun run = profiler->run({sandbox / "p.lua"}, Streams::Discarded, {});
    EXPECT_TRUE(run.end->succeeded());
    recording = run.recording;
  }
  /// The one that took longest, once each is on its line.
  probe::Tally worstTally() const {
    return std::ranges::max(placeTallies(*recording, SourceFiles(*recording, {})), {},
                            &probe::Tally::estimatedTime); // NOLINT: the rest is not needed.
  }
  template <class Measure>
  auto mostSeen(Measure measure) const {
    decltype(measure(probe::Look{})) most{};
    for (const probe::Looks& looks : recording->looks)
      for (const probe::Look& look : looks) most = std::max(most, measure(look));
    return most;
  }

  Sandbox sandbox;
  std::optional<Profiler> profiler;
  SharedRecording recording;
};

TEST_P(ProbeOnEachLua, FollowsCoroutinesIntoModulesAndCountsAShift) {
  sandbox.write("jobs.lua",
                "return function(list)\n  table.insert(list, 1, true)\n  list[#list] = nil\nend");
  record("local push, list = dofile(arg[0]:gsub('p.lua$', 'jobs.lua') .. ''), {} for i = 1, 20000 "
         "do list[i] = i end "
         "local outer = coroutine.wrap(function() "
         "local inner = coroutine.create(function() while true do push(list); coroutine.yield() "
         "end end) "
         "while coroutine.resume(inner) do coroutine.yield() end end)",
         "outer() pcall(coroutine.wrap(function() error() end))");
  const probe::Tally worst = worstTally();
  EXPECT_PRED2(contains, recording->sources.items.at(worst.place.source).data(), "jobs.lua");
  EXPECT_EQ(worst.place.line, 2);
  EXPECT_EQ(worst.activity, Activity::Shift);
  EXPECT_NEAR(static_cast<double>(worst.largest), 20000, 1);
}

TEST_P(ProbeOnEachLua, SeesARehashAndTheSizesOfItsTable) {
  record("local t, n = {}, 32768 for i = 1, n do t[i] = true end t[64 * n] = true",
         "t[-i] = true; t[-i] = nil");
  EXPECT_EQ(worstTally().place.line, 3);
  EXPECT_TRUE(isRehash(worstTally().activity));
  EXPECT_GE(mostSeen([](const probe::Look& look) { return look.rehashed.slots; }), 32768);
}

TEST_P(ProbeOnEachLua, CountsTheFreeNodesOfAHashPart) {
  // Lua 5.5 leaves a quarter more room, so there these keys take twice the nodes.
  record("local t = {} for i = 1, 4000 do t['k' .. i] = true end",
         "t['k' .. i] = nil; t['k' .. (i + 4000)] = true");
  EXPECT_EQ(mostSeen([](const probe::Look& look) {
              return look.rehashed.freeNodes == probe::Look::kNotCounted
                         ? 0
                         : look.rehashed.nodes - look.rehashed.freeNodes;
            }),
            4000);
}

TEST_P(ProbeOnEachLua, TimesAScanOfAnEmptiedTable) {
  record("local t = {} for i = 1, 30000 do t[-i] = true end for i = 1, 30000 do t[-i] = nil end",
         "local _ = next(t)");
  EXPECT_EQ(worstTally().activity, Activity::Next);
  EXPECT_GE(mostSeen([](const probe::Look& look) { return look.sparse.places; }), 32768);
}

TEST_P(ProbeOnEachLua, SeesTheCollectorAndATableThatStaysLargeAndEmpty) {
  record("local t = {} for i = 1, 100000 do t[-i] = true end for i = 1, 100000 do t[-i] = nil end",
         "if i % 10 == 0 then collectgarbage() end");
  EXPECT_EQ(worstTally().activity, Activity::CollectorCall);
  EXPECT_GE(std::ranges::max(recording->kept, {}, &probe::KeptPart::timesSeen).timesSeen, 2);
}

INSTANTIATE_TEST_SUITE_P(Each, ProbeOnEachLua, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

TEST(ProbeOfChains, WalksOneAndSamplesItsKeys) {
  for (const char* lua : {"lua5.1", "lua5.2", "lua5.3"}) {
    const Json report = Sandbox()
                            .runTool({"profile", "--lua", lua, "--json",
                                      sourcePath("tests/data/programs/long-keys.lua"), "8000"})
                            .json();
    EXPECT_EQ(report["sites"].items().at(0)["cause"].string(), "collisions") << lua;
    EXPECT_PRED2(contains, report["sites"].items()[0]["free_on"].text(), "5.4") << lua;
  }
}

TEST(ProfileGrowth, ShowsASquareOfCheapOperations) {
  const Json square = Sandbox()
                          .runTool({"profile", "--growth", "--json",
                                    sourcePath("tests/data/programs/shift-by-hand.lua")})
                          .json();
  EXPECT_TRUE(square["slow"].truth());
  EXPECT_EQ(square["growth"].string(), "n^2");
  EXPECT_EQ(square["sites"].items().at(0)["line"].count(), 6);
  EXPECT_EQ(square["sites"].items()[0]["growth"].string(), "n^2");
}

TEST(ProfileGrowth, RaisesNoAlarmOnAFillAndGivesNoVerdictIfNDoesNotMatter) {
  const Sandbox sandbox;
  EXPECT_FALSE(sandbox
                   .runTool({"profile", "--growth", "--json",
                             sourcePath("tests/data/programs/plain-fill.lua")})
                   .json()["slow"]
                   .truth());
  sandbox.write("flat.lua", "local n = tonumber((...)) or 100000 for _ = 1, 1e7 do end");
  const Json flat = sandbox.runTool({"profile", "--growth", "--json", "flat.lua"}).json();
  EXPECT_EQ(flat["growth"].string(), "unclear");
  EXPECT_EQ(flat["verdict"].string(), "unexplained");
}

} // namespace
} // namespace luaadv::tests
