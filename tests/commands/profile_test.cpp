// What `profile` says of programs, on each real interpreter.
#include "adversary/real/profile/scaling.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <set>

namespace luaadv {
namespace {

std::string ordinaryProgram(const std::string& name) {
  return sourcePath("tests/data/programs/" + name + ".lua");
}

/// `8 shift`, or `fine`.
std::string worstIn(const Json& report) {
  if (!report["slow"].truth()) return "fine";
  const Json& site = report["sites"].items().at(0);
  return std::to_string(site["line"].count()) + " " + site["cause"].string();
}

/// Every cause that is named, but `unknown`.
std::set<std::string> causesIn(const Json& report) {
  std::set<std::string> causes;
  for (const Json& site : report["sites"].items())
    if (site["cause"].string() != "unknown") causes.insert(site["cause"].string());
  return causes;
}

class SlowProfile : public testing::TestWithParam<std::string> {
protected:
  void SetUp() override {
    sandbox.write("empty.lua", "");
    const Ended ended = sandbox.runTool({"profile", "--lua", GetParam(), "--json", "empty.lua"});
    if (ended.status == 2 && contains(GetParam(), "/") && contains(ended.err, "cannot profile on"))
      GTEST_SKIP() << ended.err;
    version = ended.json()["interpreter"].string();
  }
  Json profile(const std::string& file, const Words& more = {}) const {
    Words words = {"profile", "--lua", GetParam(), "--json", file};
    words.insert(words.end(), more.begin(), more.end());
    const Ended ended = sandbox.runTool(words);
    EXPECT_EQ(ended.status, 0) << file << ended.err;
    return ended.json();
  }
  Json profileText(const std::string& text) const {
    sandbox.write("program.lua", text);
    return profile("program.lua");
  }
  bool isAnyOf(std::initializer_list<std::string_view> versions) const {
    return std::ranges::any_of(versions,
                               [&](std::string_view one) { return contains(version, one); });
  }

  Sandbox sandbox;
  std::string version;
};

TEST_P(SlowProfile, NamesTheLineAndTheCauseOrClears) {
  const auto worstOf = [&](const char* name) { return worstIn(profile(ordinaryProgram(name))); };
  EXPECT_EQ(worstOf("task-queue"), "8 shift");
  EXPECT_EQ(worstOf("next-drain"), "8 next-scan");
  EXPECT_EQ(worstOf("pending-calls"), isAnyOf({"5.3", "5.5"}) ? "fine" : "4 full-hash");
  EXPECT_EQ(worstOf("long-keys"), isAnyOf({"5.1", "5.2", "5.3"}) ? "7 collisions" : "fine");
  const Json ephemerons = profile(ordinaryProgram("ephemeron-chain"));
  EXPECT_EQ(ephemerons["slow"].truth(), !isAnyOf({"5.1", "JIT"}));
  EXPECT_EQ(causesIn(ephemerons).count("collector"), isAnyOf({"5.1", "JIT"}) ? 0 : 1);
}

TEST(SlowProfileVersions, AreNamedForTheKeysThatCollide) {
  const Json report =
      Sandbox()
          .runTool({"profile", "--lua", "lua5.3", "--json", ordinaryProgram("long-keys")})
          .json();
  EXPECT_EQ(report["sites"].items().at(0)["free_on"].text(),
            Json(Json::Array{"5.4", "5.5", "luajit"}).text());
}

TEST_P(SlowProfile, TellsWhichOfTwoCachesSuffers) {
  const Json report = profile(ordinaryProgram("two-caches"));
  ASSERT_EQ(worstIn(report), isAnyOf({"5.5"}) ? "fine" : "9 full-hash");
  if (isAnyOf({"5.5"})) return;
  const Json& site = report["sites"].items()[0];
  EXPECT_EQ(site["nodes"].count(), 4096);
  EXPECT_EQ(site["keys"].count(), 4096);
  EXPECT_EQ(site["safe_keys"]["below"].count(), 3840);
  EXPECT_EQ(site["safe_keys"]["above"].count(), 4097);
  EXPECT_EQ(site["free_on"].text(), Json(Json::Array{"5.5"}).text());
}

TEST_P(SlowProfile, ALinearCostIsAdvice) {
  using Causes = std::set<std::string>;
  for (const auto& [name, causes] : {std::pair{"object-fields", Causes{"small-tables"}},
                                     {"emptied-map", {"memory-kept"}},
                                     {"plain-fill", {}}}) {
    const Json report = profile(ordinaryProgram(name));
    EXPECT_EQ(worstIn(report), "fine") << name;
    EXPECT_EQ(causesIn(report), causes) << name;
  }
}

TEST_P(SlowProfile, HealthyProgramsRaiseNoAlarm) {
  for (const auto& program : casesInFolder(sourcePath("tests/data/healthy"))) {
    const Json report = profile(program, {"2"});
    EXPECT_EQ(worstIn(report), "fine") << program;
    EXPECT_EQ(causesIn(report), std::set<std::string>()) << program;
  }
}

TEST_P(SlowProfile, MemoryThatIsDroppedOrInUseIsNotKept) {
  EXPECT_EQ(causesIn(profileText(R"lua(
    local used, dropped = {}, {}
    for i = 1, 100000 do used[-i], dropped[-i] = i, i end
    for key in pairs(dropped) do dropped[key] = nil end
    dropped = nil
    for _ = 1, 3 do collectgarbage() end)lua"))
                .count("memory-kept"),
            0);
}

TEST_P(SlowProfile, FollowsCoroutinesIntoModules) {
  sandbox.write("jobs.lua", "return function(list)\n  table.insert(list, 1, true)\nend");
  const Json report = profileText(R"lua(
    local push, list = require("jobs"), {}
    local outer = coroutine.wrap(function()
      local inner = coroutine.create(function()
        for _ = 1, 12000 do push(list); coroutine.yield() end
      end)
      while coroutine.resume(inner) do coroutine.yield(true) end
    end)
    while outer() do pcall(coroutine.wrap(function() error() end)) end)lua");
  ASSERT_EQ(worstIn(report), "2 shift");
  EXPECT_EQ(report["sites"].items()[0]["source"].string(), "./jobs.lua");
}

TEST_P(SlowProfile, NamesTheCausesOfTheArrayPart) {
  EXPECT_EQ(worstIn(profile("found-array-read", {"16384"})), "7 array-read");
  if (isAnyOf({"JIT"})) return; // There it is slow only at some sizes.
  EXPECT_EQ(worstIn(profile("found-array-thrash", {"4096"})), "7 array-resize");
}

TEST_P(SlowProfile, FindsAScanInALoopOverPairs) {
  EXPECT_EQ(worstIn(profileText(R"lua(local set = {}
    for _ = 1, 15000 do set[{}] = true end
    local function take()
      for key in pairs(set) do
        set[key] = nil
        return key
      end
    end
    while take() do end)lua")),
            "4 next-scan");
}

TEST_P(SlowProfile, ASlowLineWithNoKnownCauseIsUnknown) {
  EXPECT_EQ(worstIn(profileText(
                "local text = ''\nfor i = 1, 4000 do\n  text = text .. ('x'):rep(200)\nend")),
            "3 unknown");
}

INSTANTIATE_TEST_SUITE_P(Each, SlowProfile, testing::ValuesIn(interpreters()),
                         [](const auto& test) { return identifier(test.param); });

TEST(SlowProfileGrowth, ShowsASquareOfCheapOperationsAndClearsAFill) {
  const Sandbox sandbox;
  const Json square =
      sandbox.runTool({"profile", "--growth", "--json", ordinaryProgram("shift-by-hand")}).json();
  ASSERT_EQ(worstIn(square), "6 unknown");
  EXPECT_EQ(square["sites"].items()[0]["growth"].string(), "n^2");
  EXPECT_EQ(
      worstIn(
          sandbox.runTool({"profile", "--growth", "--json", ordinaryProgram("plain-fill")}).json()),
      "fine");
}

TEST(SlowProfileVerdicts, AFaultThatIsSpreadOverManyLinesIsSlow) {
  const Sandbox sandbox;
  std::string program = "local list = {}\nfor _ = 1, 150 do\n";
  for (int line = 0; line < 100; ++line) program += "table.insert(list, 1, true)\n";
  sandbox.write("spread.lua", program + "end");
  const Json report = sandbox.runTool({"profile", "--json", "spread.lua"}).json();
  EXPECT_TRUE(report["slow"].truth());
  EXPECT_EQ(causesIn(report), std::set<std::string>{"shift"});
}

TEST(ProfileVerdicts, ARunInWhichNoTickCameIsNotCleared) {
  const auto recording = std::make_shared<probe::Recording>();
  recording->seesRehashes = recording->seesChains = true;
  recording->cpuTime = recording->unsampledTime = 1'000'000'000;
  EXPECT_EQ(diagnoseRun({recording}).verdict(), ProfileVerdict::Unwatched);
}

TEST(ProfileGrowth, FindsTheSizeInTheArgumentsOrTheSource) {
  EXPECT_EQ(SizedProgram::of({"p", "in.txt", "500"}, "").wordsAt(7), (Words{"p", "in.txt", "7"}));
  EXPECT_EQ(SizedProgram::of({"p"}, "local n = tonumber(arg[1]) or 300").n, 300);
  for (const char* source : {"print(1)", "local n = tonumber((...)) or 2 ^ 16"})
    EXPECT_PRED2(contains, errorOf([&] { SizedProgram::of({"p"}, source); }), "whole number");
}

} // namespace
} // namespace luaadv
