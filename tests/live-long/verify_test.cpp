#include "adversary/real/verify/counterexample.hpp"
#include "adversary/real/verify/trials.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <set>

namespace luaadv::tests {
namespace {

class AnyInterpreter : public testing::TestWithParam<std::string> {};

TEST_P(AnyInterpreter, PassesVerifyButGopherLuaFailsAFileThatEveryStockLuaPasses) {
  const Sandbox sandbox;
  const Ended ended = sandbox.runTool({"verify", "--lua", GetParam(), "--trials", "150", "--json"});
  const bool departsFromTheManual = GetParam().ends_with("/glua");
  ASSERT_EQ(ended.status, departsFromTheManual ? 1 : 0) << ended.out << ended.err;
  if (!departsFromTheManual) return;
  const std::string file = ended.json()["counterexample"].string();
  EXPECT_NE(sandbox.run({GetParam(), file}).status, 0) << sandbox.read(file);
  for (const char* stock : {"lua5.1", "lua5.2", "lua5.3", "lua5.4", "luajit"})
    EXPECT_EQ(sandbox.run({stock, file}).status, 0) << sandbox.read(file);
}

INSTANTIATE_TEST_SUITE_P(Each, AnyInterpreter, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

TEST(Verify, AHangIsAFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "function table.sort() while true do end end");
  const Ended ended = verified(sandbox, "./lua");
  ASSERT_EQ(ended.status, 1) << ended.err;
  EXPECT_EQ(ended.json()["fault"].string(), "it hangs");
  EXPECT_PRED2(contains, sandbox.read(ended.json()["counterexample"].string()), "table.sort");
}

TEST(Verify, AnErrorThatIsSlowToComeIsNoHang) {
  const Interpreter lua(Launch{{"lua5.4", "-e",
                                "function table.sort() local due = os.clock() + 0.3 "
                                "repeat until os.clock() > due error('late') end"}},
                        {});
  const Offer offer = offerOf(lua, {});
  Steps steps;
  for (std::uint64_t number = 0;
       !contains(scriptOf(offer, steps, Variation::None).text(1), "table.sort("); ++number)
    steps = numberedTrial(offer.dialect, 1, number).steps;
  const auto found =
      counterexampleFrom(lua, offer, steps, {.seenToHang = true}, Budget().lasting(4));
  ASSERT_TRUE(found);
  EXPECT_PRED2(contains, found->fault, "late");
  EXPECT_TRUE(found->rate.always());
}

TEST(Verify, ABuildThatIsOnlySlowHasNoFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, R"lua(
    local real = collectgarbage
    function collectgarbage(...)
      local start = os.clock()
      while ... == nil and os.clock() < start + 0.01 do end
      return real(...)
    end)lua");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "200"});
  EXPECT_EQ(ended.status, 0) << ended.out << ended.err;
}

TEST(Verify, ABatchThatHungOnceIsNotForgotten) {
  const Sandbox sandbox;
  sandbox.writeScript("lua", R"sh(
    if grep -q 'function trial' "$1" && mkdir hung 2>/dev/null; then
      exec lua5.4 -e 'while true do end'
    fi
    exec lua5.4 "$1")sh");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "60"});
  EXPECT_EQ(ended.status, 2) << ended.out;
  EXPECT_PRED2(contains, unwrapped(ended.err), "none of its trials hangs by itself");
}

TEST(Verify, AFileThatDoesNotAlwaysFailSaysSo) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, std::string("if math.random(2) == 1 then ") + kRawsetTakesNaN + " end");
  // Enough that tens of processes write NaN, since only half of them have the fault.
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "3000"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_PRED2(contains, unwrapped(ended.out), "may give a surer file");
}

TEST(Verify, LooksPastAFaultWithoutItsFeatureAndSaysSo) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, kRawsetTakesNaN);
  EXPECT_PRED2(contains,
               unwrapped(sandbox.runTool({"verify", "--lua", "./lua", "--trials", "3000"}).out),
               "add --without and one of: bad-keys, raw.");
  const Ended ended = verified(sandbox, "./lua", {"--without", "bad-keys"});
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_PRED2(contains, ended.json()["unavailable"].text(), "nil and NaN as keys, since you");
}

TEST(Verify, KeepsGoingPastEachFaultAndSaysWhatItKeptClearOf) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, std::string(kRawsetTakesNaN) + R"lua(
    local pack = table.pack
    function table.pack(...) local t = pack(...); t.n = nil; return t end)lua");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "600",
                                       "--keep-going", "--without", "sizes,api", "--json"});
  ASSERT_EQ(ended.status, 1) << ended.err;
  const Json report = ended.json();
  EXPECT_TRUE(report["stopped_early"].isNull()) << ended.out;
  ASSERT_EQ(report["faults"].items().size(), 2) << ended.out;
  EXPECT_EQ(report["faults"].items()[0]["counterexample"].text(), report["counterexample"].text());
  std::set<std::string> needs;
  for (const Json& fault : report["faults"].items()) {
    needs.insert(fault["needs"].string());
    EXPECT_NE(sandbox.run({"./lua", fault["counterexample"].string()}).status, 0);
    EXPECT_EQ(sandbox.run({"lua5.4", fault["counterexample"].string()}).status, 0);
  }
  EXPECT_EQ(needs, (std::set<std::string>{"rawset + nil and NaN as keys", "table.pack"}));
  EXPECT_PRED2(contains, report["unavailable"].text(), "the C API, since you");
}

TEST(Verify, SaysSoWhenNoTrialCanKeepClearOfAFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox,
                 "local real = next; function next(t, k) return k == nil and real(t) or nil end");
  const Ended ended =
      sandbox.runTool({"verify", "--lua", "./lua", "--trials", "200", "--keep-going"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_PRED2(contains, unwrapped(ended.out), "There may be more faults");
  EXPECT_FALSE(contains(ended.out, "No other fault"));
}

TEST(Verify, LeavesOutASizeThatIsOnlySlowAndReportsOneThatHangs) {
  const Sandbox sandbox;
  const auto withSort = [&](const std::string& delay) {
    writeFaultyLua(sandbox, "local real = table.sort; function table.sort(t, ...) local n = "
                            "type(t) == 'table' and rawlen(t) or 0; " +
                                delay + "; return real(t, ...) end");
    return sandbox.runTool(
        {"verify", "--lua", "./lua", "--trials", "1600", "--timeout", "1", "--json"});
  };
  const Ended slow = withSort("for _ = 1, n * n do end");
  EXPECT_EQ(slow.status, 0) << slow.out << slow.err;
  EXPECT_PRED2(contains, slow.json()["unavailable"].text(),
               "keys or more, since this build takes too long");
  const Ended hung = withSort("while n > 32767 do end");
  EXPECT_EQ(hung.status, 1) << hung.out << hung.err;
  EXPECT_EQ(hung.json()["fault"].string(), "it hangs");
}

struct StockBuild {
  const char* command;
  Words leftOut; ///< The start of each entry.
};

class VerifyOnAStockBuild : public testing::TestWithParam<StockBuild> {};

TEST_P(VerifyOnAStockBuild, PassesWithEveryFeatureAndSituationReachedOrListed) {
  const Ended ended = verified(Sandbox(), GetParam().command);
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  const Json report = ended.json();
  EXPECT_TRUE(report["unreached"].items().empty()) << report["unreached"].text();
  for (const char* aim : {"pairs", "sizes"}) {
    EXPECT_GT(report[aim]["total"].count(), 50);
    EXPECT_EQ(report[aim]["reached"].count(), report[aim]["total"].count());
  }
  EXPECT_FALSE(report["situations"]["refused allocation"].isNull());
  EXPECT_GT(report["situations"].fields().size(), 1);
  Words leftOut;
  for (const Json& entry : report["unavailable"].items())
    if (!contains(entry.string(), "LuaJIT before 2023")) // That depends on what is installed.
      leftOut.push_back(entry.string().substr(0, entry.string().find(", since ")));
  EXPECT_EQ(leftOut, GetParam().leftOut);
}

const Words kLeftOutOnLuaJit = {"external strings",
                                "table.pack",
                                "table.create",
                                "vararg tables",
                                "__len and __mode that change after use",
                                "generational mode",
                                "ephemerons",
                                "weak entries of finalized objects",
                                "a failing allocation later in a resize"};

INSTANTIATE_TEST_SUITE_P(
    Others, VerifyOnAStockBuild,
    testing::Values(
        StockBuild{"lua5.1",
                   {"external strings", "light userdata", "table.pack", "table.create", "table.new",
                    "vararg tables", "table.clear", "table.move",
                    "__len and __mode that change after use", "generational mode", "ephemerons",
                    "weak entries of finalized objects", "a failing allocation later in a resize"}},
        StockBuild{"lua5.2",
                   {"external strings", "table.create", "table.new", "vararg tables", "table.clear",
                    "# of a table with holes", "table.move", "generational mode",
                    "weak keys and values at once", "a failing allocation later in a resize"}},
        StockBuild{"lua5.3",
                   {"external strings", "table.create", "table.new", "vararg tables", "table.clear",
                    "generational mode"}},
        StockBuild{"luajit -joff", kLeftOutOnLuaJit}),
    [](const auto& test) { return identifier(test.param.command); });

INSTANTIATE_TEST_SUITE_P(Each, VerifyOnAStockBuild,
                         testing::Values(StockBuild{"lua5.4",
                                                    {"external strings", "table.create",
                                                     "table.new", "vararg tables", "table.clear"}},
                                         StockBuild{"luajit", kLeftOutOnLuaJit}),
                         [](const auto& test) { return identifier(test.param.command); });

} // namespace
} // namespace luaadv::tests
