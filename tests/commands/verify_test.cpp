// `verify --lua` on builds with a fault. Each is lua5.4 with a library function replaced.
#include "core/case/text.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv {
namespace {

/// In trials and not in seconds, so that a busy machine gets as far.
Ended verified(const Sandbox& sandbox, const std::string& lua, const Words& more = {}) {
  Words words = {"verify", "--lua", lua, "--trials", "3000", "--json"};
  words.insert(words.end(), more.begin(), more.end());
  return sandbox.runTool(words);
}

struct PlantedFault {
  const char* name;
  const char* prelude;
};

constexpr const char* kRawsetTakesNaN = R"lua(
  local real = rawset
  function rawset(t, k, v) if k == k then return real(t, k, v) end end)lua";

constexpr std::array kPlantedFaults = {PlantedFault{"FalseIsTakenForTrue", R"lua(
      local real = rawget
      function rawget(t, k) if k == false then k = true end return real(t, k) end)lua"},
                                       PlantedFault{"LongStringsOfOneLengthAreEqual", R"lua(
      local real = rawget
      function rawget(t, k)
        if type(k) ~= "string" or #k <= 40 then return real(t, k) end
        for other, v in next, t do if type(other) == "string" and #other == #k then return v end end
      end)lua"},
                                       PlantedFault{"CFunctionsAreOneKey", R"lua(
      local real = rawset
      function rawset(t, k, v) if k == select then k = print end return real(t, k, v) end)lua"},
                                       PlantedFault{"TheLargestIntegerIsLost", R"lua(
      local real = rawset
      function rawset(t, k, v) if k ~= math.maxinteger then return real(t, k, v) end end)lua"},
                                       PlantedFault{"NaNIsAKey", kRawsetTakesNaN},
                                       PlantedFault{"APresizedTableLosesItsLastItem", R"lua(
      local real = table.pack
      function table.pack(...) local t = real(...); if t.n > 2 then t[t.n] = nil end return t end)lua"},
                                       PlantedFault{"NextForgetsADeadKey", R"lua(
      local real, collect, collected = next, collectgarbage
      function collectgarbage(...) collected = true; return collect(...) end
      function next(t, k)
        if collected and type(k) == "table" and rawget(t, k) == nil then error("invalid key") end
        collected = false
        return real(t, k)
      end)lua"},
                                       PlantedFault{"AMetatableIsReadOnlyOnce", R"lua(
      local real, copies = setmetatable, setmetatable({}, {__mode = "k"})
      function setmetatable(t, mt)
        copies[mt] = copies[mt] or {__index = rawget(mt, "__index"), __mode = rawget(mt, "__mode")}
        return real(t, (rawget(mt, "__index") and not copies[mt].__index) and copies[mt] or mt)
      end)lua"},
                                       PlantedFault{"WeakKeysAreStrong", R"lua(
      local real = setmetatable
      function setmetatable(t, mt) return real(t, rawget(mt, "__mode") == "k" and {} or mt) end)lua"},
                                       PlantedFault{"AFailedResizeLosesAKey", R"lua(
      local real = rawset
      function rawset(t, k, v)
        local done, why = pcall(real, t, k, v)
        if done then return t end
        if why == "not enough memory" and next(t) ~= nil then real(t, next(t), nil) end
        error(why, 0)
      end)lua"},
                                       PlantedFault{"RemoveLeavesTheLastItem", R"lua(
      local real = table.remove
      function table.remove(t, at) if at and at < #t then return t[at] end return real(t, at) end)lua"},
                                       PlantedFault{"NextTakesAStrayKey", R"lua(
      local real = next
      function next(t, k) if k ~= -0.3 then return real(t, k) end end)lua"},
                                       PlantedFault{"TheApiLosesANegativeKey", R"lua(
      local real = package.loadlib
      function package.loadlib(path, name)
        local f = real(path, name)
        return name == "watchRawSet" and function(t, i, v) f(t, math.abs(i), v) end or f
      end)lua"},
                                       PlantedFault{"TheApiLosesALongField", R"lua(
      local real = package.loadlib
      function package.loadlib(path, name)
        local f = real(path, name)
        return name == "watchSetField" and function(t, k, v) f(t, k:sub(1, 40), v) end or f
      end)lua"},
                                       PlantedFault{"ASmallTableIsNeverFreed", R"lua(
      local real, kept = table.pack, {}
      function table.pack(...) kept[#kept + 1] = {}; return real(...) end)lua"},
                                       // As a hash does, this differs from process to process.
                                       PlantedFault{"OneStringIn20IsLost", R"lua(
      local real, seed = rawset, math.random(20)
      function rawset(t, k, v)
        local hash = seed
        if type(k) ~= "string" or not k:find("^k") then return real(t, k, v) end
        for at = 1, #k do hash = (hash * 31 + k:byte(at)) % 1009 end
        if hash % 20 ~= 0 then return real(t, k, v) end
      end)lua"},
                                       PlantedFault{"ACrash", R"lua(
      local real = table.move
      function table.move(t, first, last, target)
        if target > first then io.popen("kill -SEGV $PPID"):close() end
        return real(t, first, last, target)
      end)lua"}};

class SlowPlantedFault : public testing::TestWithParam<PlantedFault> {};

TEST_P(SlowPlantedFault, GivesAShortFileThatAlwaysFailsThereAndPassesOnTheStockBuild) {
  constexpr int kRuns = 100;
  constexpr int kMostLines = 25;
  const Sandbox sandbox;
  writeFaultyLua(sandbox, GetParam().prelude);
  const Ended ended = verified(sandbox, "./lua");
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  const Json report = ended.json();
  const std::string file = report["counterexample"].string();
  const std::string text = sandbox.read(file);
  EXPECT_LE(std::ranges::count(text, '\n'), kMostLines) << text;
  EXPECT_EQ(report["failure_rate"]["failures"].text(), report["failure_rate"]["runs"].text());
  EXPECT_EQ(sandbox.run({"lua5.4", file}).status, 0) << text;
  for (int run = 0; run < kRuns; ++run) ASSERT_NE(sandbox.run({"./lua", file}).status, 0) << text;
}

INSTANTIATE_TEST_SUITE_P(Each, SlowPlantedFault, testing::ValuesIn(kPlantedFaults),
                         [](const auto& test) { return test.param.name; });

TEST(SlowVerify, AHangIsAFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "function table.sort() while true do end end");
  const Ended ended = verified(sandbox, "./lua");
  ASSERT_EQ(ended.status, 1) << ended.err;
  EXPECT_EQ(ended.json()["fault"].string(), "it hangs");
  EXPECT_PRED2(contains, sandbox.read(ended.json()["counterexample"].string()), "table.sort(t)");
}

TEST(Verify, AReplacedAssertGivesNoVerdict) {
  for (const char* replacement : {"function assert(...) return ... end", "assert = error",
                                  "function assert(v) if v == false then error() end end"}) {
    const Sandbox sandbox;
    writeFaultyLua(sandbox, replacement);
    const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "60"});
    EXPECT_EQ(ended.status, 2) << replacement << ended.out;
    EXPECT_PRED2(contains, unwrapped(ended.err), "its assert does not tell true from false");
  }
}

TEST(SlowVerify, ABuildThatIsOnlySlowHasNoFault) {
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

TEST(SlowVerify, ABatchThatHungOnceIsNotForgotten) {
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

TEST(SlowVerify, AFileThatDoesNotAlwaysFailSaysSo) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, std::string("if math.random(2) == 1 then ") + kRawsetTakesNaN + " end");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "400"});
  EXPECT_EQ(ended.status, 1);
  EXPECT_PRED2(contains, unwrapped(ended.out), "may give a surer file");
}

TEST(SlowVerify, LooksPastAFaultWithoutItsFeatureAndSaysSo) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, kRawsetTakesNaN);
  EXPECT_PRED2(contains,
               unwrapped(sandbox.runTool({"verify", "--lua", "./lua", "--trials", "3000"}).out),
               "add --without and one of: bad-keys, raw.");
  const Ended ended = verified(sandbox, "./lua", {"--without", "bad-keys"});
  EXPECT_EQ(ended.status, 0) << ended.out;
  EXPECT_PRED2(contains, ended.json()["unavailable"].text(), "nil and NaN as keys, since you");
}

struct StockBuild {
  const char* command;
  Words leftOut; ///< The start of each entry.
};

class SlowStockBuild : public testing::TestWithParam<StockBuild> {};

TEST_P(SlowStockBuild, PassesWithEveryFeatureAndSituationReachedOrListed) {
  const Ended ended = verified(Sandbox(), GetParam().command);
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  const Json report = ended.json();
  EXPECT_TRUE(report["unreached"].items().empty()) << report["unreached"].text();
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
                                "a failing allocation later in a resize"};

INSTANTIATE_TEST_SUITE_P(
    Each, SlowStockBuild,
    testing::Values(StockBuild{"lua5.1",
                               {"external strings", "light userdata", "table.pack", "table.create",
                                "table.new", "vararg tables", "table.clear", "table.move",
                                "__len and __mode that change after use", "generational mode",
                                "ephemerons", "a failing allocation later in a resize"}},
                    StockBuild{"lua5.2",
                               {"external strings", "table.create", "table.new", "vararg tables",
                                "table.clear", "# of a table with holes", "table.move",
                                "generational mode", "weak keys and values at once",
                                "a failing allocation later in a resize"}},
                    StockBuild{"lua5.3",
                               {"external strings", "table.create", "table.new", "vararg tables",
                                "table.clear", "generational mode"}},
                    StockBuild{"lua5.4",
                               {"external strings", "table.create", "table.new", "vararg tables",
                                "table.clear"}},
                    StockBuild{"luajit", kLeftOutOnLuaJit},
                    StockBuild{"luajit -joff", kLeftOutOnLuaJit}),
    [](const auto& test) { return identifier(test.param.command); });

TEST(Verify, AFewTrialsSayWhatTheyDidNotReach) {
  const Ended ended = Sandbox().runTool({"verify", "--lua", "lua5.4", "--trials", "2"});
  EXPECT_EQ(ended.status, 0);
  EXPECT_PRED2(contains, unwrapped(ended.out), "Not reached in so few trials");
}

TEST(Verify, TroubleWithRunningAScriptIsNoFaultOfTheBuild) {
  // Each runs the short scripts that find out what it can do, and fails only with the trials.
  for (const std::string trouble :
       {"echo 'script too long' >&2; exit 1", "kill -KILL $$", "exit 0",
        R"(head -c 2000 "$1" | lua5.4 -; exit)", R"({ cat "$1"; echo ')'; } | lua5.4 -; exit)"}) {
    const Sandbox sandbox;
    sandbox.writeScript("lua", R"(if grep -q 'function trial' "$1"; then )" + trouble +
                                   "; fi\nexec lua5.4 \"$1\"");
    const Ended ended = verified(sandbox, "./lua");
    EXPECT_EQ(ended.status, 2) << trouble << ended.out;
    EXPECT_PRED2(contains, unwrapped(ended.err), "That is no verdict") << trouble;
    EXPECT_FALSE(std::filesystem::exists(sandbox / "findings")) << trouble;
  }
}

TEST(Verify, ABuildThatCrashesOnTheQuestionsHasAFault) {
  const Sandbox sandbox;
  writeFaultyLua(sandbox, "function io.tmpfile() io.popen('kill -SEGV $PPID'):close() end");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--trials", "20", "--json"});
  ASSERT_EQ(ended.status, 1) << ended.err;
  EXPECT_PRED2(contains, ended.json()["fault"].string(), "crashed");
  const std::string file = ended.json()["counterexample"].string();
  EXPECT_NE(sandbox.run({"./lua", file}).status, 0);
  EXPECT_FALSE(contains(sandbox.read(file), "table.move")) << "Only one question is to blame.";
}

TEST(Verify, AFailureIsNotForgottenAtCtrlC) {
  // Only batches fail, and the first try to shrink one presses Ctrl-C.
  const Sandbox sandbox;
  sandbox.writeScript("lua", R"sh(
    if grep -q 'function trial' "$1"; then
      [ -e passed ] && { touch failed; kill -SEGV $$; }
      touch passed
    elif [ -e failed ]; then kill -INT $PPID; exec lua5.4 -e 'while true do end'; fi
    exec lua5.4 "$1")sh");
  const Ended ended = sandbox.runTool({"verify", "--lua", "./lua", "--jobs", "1"});
  EXPECT_EQ(ended.status, 130);
  EXPECT_FALSE(contains(ended.out, "Passed")) << ended.out;
}

TEST(Verify, RefusesAnUnknownFeatureAndOneWithoutAnInterpreter) {
  const Sandbox sandbox;
  const Ended unknown = sandbox.runTool({"verify", "--lua", "lua5.4", "--without", "tables"});
  EXPECT_EQ(unknown.status, 2);
  EXPECT_PRED2(contains, unwrapped(unknown.err), "choose from floats");
  EXPECT_EQ(sandbox.runTool({"verify", "--without", "floats"}).status, 2);
}

} // namespace
} // namespace luaadv
