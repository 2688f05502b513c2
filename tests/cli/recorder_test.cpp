#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class Recorder : public testing::TestWithParam<std::string> {
protected:
  /// Runs `body` with the proxy `t`. `earlyInsert` is the library's own function.
  Ended record(const std::string& body) const {
    sandbox.write("program.lua",
                  "package.path = ... .. '/?.lua'\nlocal earlyInsert = table.insert\n"
                  "local t, finish = require('lua-adversary.record').table('case.lua')\n" +
                      body + "\nfinish()");
    return sandbox.run({GetParam(), "program.lua", sourcePath("adversary/modules")});
  }
  Ended replay(const std::string& file = "case.lua") const {
    return sandbox.runTool({"replay", file, "--json"});
  }
  bool libraryIsRaw() const { return GetParam() != "lua5.3" && GetParam() != "lua5.4"; }

  Sandbox sandbox;
};

TEST_P(Recorder, WritesACaseThatReplays) {
  ASSERT_EQ(record(R"lua(
      for i = 1, 10 do t[i] = { i } end
      t[3], t[0.25], t['a"\n\200'], t[print], t[false] = nil, 1, 1, 1, 1
      assert(t[4][1] == 4 and t[3] == nil))lua")
                .status,
            0);
  const Json json = replay().json();
  EXPECT_EQ(json["ops"].count(), 15);
  EXPECT_EQ(json["keys"].count(), 13);
}

TEST_P(Recorder, ASecondRunKeepsTheFirstFileAndTheHostAlive) {
  ASSERT_EQ(record("t.a = 1").status, 0);
  const Ended second = record("t.a = 1; t.b = 2");
  EXPECT_EQ(second.status, 0);
  EXPECT_PRED2(contains, second.err, "exists already");
  EXPECT_EQ(replay().json()["ops"].count(), 1);
  EXPECT_EQ(replay("case-2.lua").json()["ops"].count(), 2);
}

TEST_P(Recorder, SeesWhatTheTableLibraryDoes) {
  const Ended ended = record(R"lua(
      for i = 1, 5 do table.insert(t, i) end
      table.insert(t, 1, 0)
      assert(table.remove(t, 1) == 0 and table.remove(t) == 5)
      assert(table.concat(t, ",") == "1,2,3,4"))lua");
  ASSERT_EQ(ended.status, 0) << ended.err;
  const Json json = replay().json();
  EXPECT_EQ(json["ops"].count(), 5 + 6 + 6 + 1);
  EXPECT_EQ(json["keys"].count(), 4);
}

TEST_P(Recorder, AWriteThatGoesAroundTheProxyIsRecordedOrSpoilsTheCase) {
  const Ended ended = record("t.a = 1; for i = 1, 5 do earlyInsert(t, i) end");
  ASSERT_EQ(ended.status, 0) << ended.err;
  EXPECT_EQ(contains(ended.err, "has gaps"), libraryIsRaw());
  if (libraryIsRaw())
    EXPECT_PRED2(contains, replay().err, "has gaps");
  else
    EXPECT_EQ(replay().json()["keys"].count(), 6);
}

TEST_P(Recorder, AppendingByLengthIsRecordedOrSpoilsTheCase) {
  ASSERT_EQ(record("for i = 1, 5 do t[#t + 1] = i end").status, 0);
  if (GetParam() == "lua5.1" || GetParam() == "luajit")
    EXPECT_PRED2(contains, replay().err, "`#` is always 0");
  else
    EXPECT_EQ(replay().json()["keys"].count(), 5);
}

TEST_P(Recorder, AnEmptyRecordingIsNoEvidence) {
  EXPECT_PRED2(contains, record("").err, "no assignment was recorded");
  const Ended ended = replay();
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, ended.err, "no evidence");
}

INSTANTIATE_TEST_SUITE_P(Each, Recorder,
                         testing::Values("lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
