// `check` is the gate that runs the corpus, and a pass has to be earned. These run the command
// itself on a fake machine, so they need no clock.
#include "adversary/cli/command_line.hpp"
#include "adversary/real/compare/compare.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/json.hpp"
#include "core/case/text.hpp"
#include "core/models.hpp"
#include "properties/rapid.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/fake_machine.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

namespace luaadv::tests {
namespace {

const ScriptedLua kStock{modelRules("5.4")};

enum class Flaw : std::uint8_t { Square, Nodes, Crash, Instructions, Bytes };
constexpr std::array kFlaws = {Flaw::Square, Flaw::Nodes, Flaw::Crash, Flaw::Instructions,
                               Flaw::Bytes};

ScriptedLua flawed(Flaw flaw) {
  ScriptedLua lua = kStock;
  if (flaw == Flaw::Square) lua.squareFrom = 20'000;
  if (flaw == Flaw::Nodes) applyRule(lua.rules, "headroom=1");
  if (flaw == Flaw::Crash) lua.crashes = true;
  if (flaw == Flaw::Instructions) lua.instructions = 1.5;
  if (flaw == Flaw::Bytes) lua.bytes = 2;
  return lua;
}

/// Two interpreters, `old` and `new`; a case that only they can run, and one that the model can;
/// and a baseline that was saved from `old`.
class FakeCheck {
public:
  struct Result {
    Exit exit = Exit::Interrupted;
    std::string out;
    double seconds = 0;
    std::size_t children = 0;

    Json json() const { return Json::parse(out); }
  };

  FakeCheck() {
    for (const char* name : {"old", "new"}) sandbox_.writeScript(name, "");
    sandbox_.write("cases/any.lua", std::string("print(...) -- ") + kScriptedMark);
    sandbox_.write("cases/listed.lua", "local n = tonumber((...)) or 1\nlocal t = {}\n"
                                       "for i = 1, n // 16 do t[-i] = true end");
    EXPECT_EQ(run(kStock, {"--count", "--save", path("saved.json")}).exit, Exit::Passed);
  }

  std::string path(const std::string& name) const { return sandbox_ / name; }
  const Sandbox& sandbox() const { return sandbox_; }

  Result run(const ScriptedLua& lua, const Words& more, Mishaps mishaps = {}) const {
    Words words = checkOf(path("new"), path("cases"), more);
    words.insert(words.end(), {"--jobs", "1"});
    const FakeMachine machine({{"old", kStock}, {"new", lua}}, mishaps);
    const Ended ended = runInProcess(words);
    return {static_cast<Exit>(ended.status), ended.out.empty() ? ended.err : ended.out,
            machine.secondsPassed(), machine.childrenStarted()};
  }

  /// The reasons of the open questions of a run that has no verdict.
  std::string whyOpen(const ScriptedLua& lua, const Words& more, Mishaps mishaps = {}) const {
    const Result result = run(lua, more, mishaps);
    EXPECT_EQ(result.exit, Exit::NoVerdict) << result.out;
    EXPECT_FALSE(result.json()["passed"].truth());
    return result.json()["open"].text();
  }

private:
  Sandbox sandbox_;
};

TEST(EarnedPassProperty, NoMishapLetsAWorseBuildPassOrHarmsItsBaseline) {
  const FakeCheck check;
  const std::string saved = check.sandbox().read("saved.json");
  std::map<Words, FakeCheck::Result> undisturbed;
  const auto property = [&] {
    const auto any = [](const auto& generator) { return *rc::gen::resize(100, generator); };
    const auto flaw = any(rc::gen::inRange<std::size_t>(0, kFlaws.size()));
    const bool isLive = any(rc::gen::arbitrary<bool>());
    Words words = {"--baseline", check.path(isLive ? "old" : "saved.json")};
    if (kFlaws.at(flaw) >= Flaw::Instructions || any(rc::gen::arbitrary<bool>()))
      words.emplace_back("--count");
    if (!isLive && words.back() == "--count")
      words.insert(words.end(), {"--save", check.path("saved.json")});
    const ScriptedLua worse = flawed(kFlaws.at(flaw));
    Words key = words;
    key.push_back(std::to_string(flaw));
    if (!undisturbed.contains(key)) undisturbed[key] = check.run(worse, words);
    const FakeCheck::Result& whole = undisturbed[key];
    RC_ASSERT(whole.exit == Exit::Failed);

    const Mishaps mishaps{.firstToDie = any(rc::gen::inRange<std::size_t>(0, whole.children)),
                          .dying = any(rc::gen::element<std::size_t>(0, 1, 1, 2, 5, SIZE_MAX)),
                          .death = any(rc::gen::element(Death::Killed, Death::Crashes,
                                                        Death::ExitsWithOne, Death::Hangs)),
                          .lacksValgrind = any(rc::gen::inRange(0, 8)) == 0,
                          .valgrindFails = any(rc::gen::inRange(0, 8)) == 0};
    if (const int percent = any(rc::gen::inRange(1, 250)); percent <= 100)
      words.insert(words.end(), {"--time", std::to_string(0.001 + whole.seconds * percent / 100)});
    RC_ASSERT(check.run(worse, words, mishaps).exit != Exit::Passed);
    RC_ASSERT(check.sandbox().read("saved.json") == saved);
  };
  EXPECT_EQ(faultOfProperty("an earned pass", testSeed(),
                            static_cast<int>(setting("LUA_ADVERSARY_TRIALS", 60)), property),
            std::nullopt);
}

TEST(EarnedPass, ABuildPassesAgainstItselfAlsoOnASlowerMachine) {
  const FakeCheck check;
  for (const char* baseline : {"old", "saved.json"})
    for (const double time : {1.0, 5.0}) {
      const auto result = check.run({.rules = kStock.rules, .time = time},
                                    {"--count", "--baseline", check.path(baseline)});
      EXPECT_EQ(result.exit, Exit::Passed) << result.out;
      EXPECT_TRUE(result.json()["open"].items().empty());
    }
}

TEST(EarnedPass, ASquareUnderAFasterLinearCostIsFollowedUntilItShows) {
  const FakeCheck check;
  const ScriptedLua faster{.rules = kStock.rules, .squareFrom = 100'000, .time = 0.3};
  const auto live = check.run(faster, {"--baseline", check.path("old")});
  EXPECT_EQ(live.exit, Exit::Failed);
  EXPECT_EQ(caseNamed(live.json(), "any")["regressions"].items().at(0).string(), "growth n to n^2");
  // The saved ladder ends too soon for that, and cannot be made longer.
  EXPECT_PRED2(contains,
               check.whyOpen({.rules = kStock.rules, .squareFrom = 1'000'000, .time = 0.3},
                             {"--baseline", check.path("saved.json")}),
               "baseline");
}

TEST(EarnedPass, ADisturbedRunIsTimedAgainBeforeItLeavesAQuestionOpen) {
  const Sandbox sandbox;
  sandbox.writeScript("lua", "");
  const FakeMachine machine({{"lua", kStock}});
  const Build build{{sandbox / "lua", {}}};
  const NamedCase subject = namedCase("any", "print(...)");
  Measurement before = measure(build, subject);
  Measurement now = before;
  now.times.back().seconds *= 2;
  ASSERT_TRUE(compare(now, before, 0.1).answer.is(Outcome::Open));
  EXPECT_TRUE(settle(now, before, build, nullptr, subject, 0.1).answer.is(Outcome::Passed));
}

TEST(EarnedPass, WhatCouldNotBeCountedIsOpen) {
  const FakeCheck check;
  const Words live = {"--count", "--baseline", check.path("old"), "--junit", check.path("r.xml")};
  EXPECT_PRED2(contains, check.whyOpen(kStock, live, {.lacksValgrind = true}), "not installed");
  EXPECT_PRED2(contains, check.sandbox().read("r.xml"), R"(name="any"><error message="valgrind)");
  EXPECT_PRED2(contains, check.whyOpen(kStock, live, {.valgrindFails = true}), "-march=native");
  EXPECT_PRED2(contains, check.whyOpen(kStock, {"--count"}, {.lacksValgrind = true}), "valgrind");

  const Words saved = {"--count", "--baseline", check.path("other.json")};
  ASSERT_EQ(check.run(kStock, {"--save", check.path("other.json")}).exit, Exit::Passed);
  EXPECT_PRED2(contains, check.whyOpen(kStock, saved), "saved without --count");
  check.sandbox().write("other.json",
                        replaced(check.sandbox().read("saved.json"), "\"peak\"", "\"allocated\""));
  EXPECT_PRED2(contains, check.whyOpen(kStock, saved), "weighed memory in another way");
}

TEST(EarnedPass, ARunThatIsCutShortHasNoVerdictAndSavesNothing) {
  const FakeCheck check;
  const Words live = {"--baseline", check.path("old"), "--save", check.path("fresh.json")};
  const double whole = check.run(kStock, {live[0], live[1]}).seconds;
  for (const double share : {0.01, 0.5, 0.99}) {
    Words words = live;
    words.insert(words.end(), {"--time", std::to_string(share * whole)});
    EXPECT_PRED2(contains, check.whyOpen(kStock, words), "--time");
    EXPECT_FALSE(std::filesystem::exists(check.path("fresh.json")));
  }
}

TEST(EarnedPass, ABaselineIsReplacedByAPassAndByNoOtherKindOfFile) {
  const FakeCheck check;
  const std::string file = check.path("saved.json");
  const std::string saved = check.sandbox().read("saved.json");
  std::filesystem::create_symlink(file, check.path("link.json"));
  for (const char* flag : {"--junit", "--html"}) {
    const auto result = check.run(kStock, {flag, file});
    EXPECT_PRED2(contains, result.out, "it is a baseline, which");
    EXPECT_EQ(result.children, 0);
  }
  EXPECT_PRED2(contains, check.sandbox().runTool({"profile", "x.lua", "--save", file}).err,
               "it is a baseline, which a saved profile may not replace");
  EXPECT_PRED2(contains,
               check.run(kStock, {"--save", check.path("x"), "--html", check.path("./x")}).out,
               "--save and --html both name");
  const ScriptedLua worse = flawed(Flaw::Nodes);
  EXPECT_EQ(
      check.run(worse, {"--count", "--baseline", check.path("link.json"), "--save", file}).exit,
      Exit::Failed);
  EXPECT_PRED2(contains, check.run(kStock, {"--baseline", file, "--save", file}).out,
               "add --count");
  EXPECT_EQ(check.sandbox().read("saved.json"), saved);

  EXPECT_EQ(
      check.run({.rules = kStock.rules, .time = 2}, {"--count", "--baseline", file, "--save", file})
          .exit,
      Exit::Passed);
  const std::string renewed = check.sandbox().read("saved.json");
  EXPECT_NE(renewed, saved);
  // What is worse than another baseline may still be kept.
  EXPECT_EQ(check.run(worse, {"--baseline", check.path("old"), "--save", file}).exit, Exit::Failed);
  EXPECT_NE(check.sandbox().read("saved.json"), renewed);
}

TEST(EarnedPass, RenewingSomeCasesOfABaselineKeepsTheOthers) {
  const FakeCheck check;
  const std::string file = check.path("saved.json");
  const auto savedCase = [&] {
    return caseNamed(Json::parse(check.sandbox().read("saved.json")), "any").text();
  };
  const std::string before = savedCase();
  std::filesystem::rename(check.path("cases/any.lua"), check.path("any.lua"));
  EXPECT_EQ(check.run(kStock, {"--count", "--baseline", file, "--save", file}).exit, Exit::Passed);
  EXPECT_EQ(savedCase(), before);
  std::filesystem::rename(check.path("any.lua"), check.path("cases/any.lua"));
  EXPECT_EQ(check.run(flawed(Flaw::Square), {"--baseline", file}).exit, Exit::Failed);
}

} // namespace
} // namespace luaadv::tests
