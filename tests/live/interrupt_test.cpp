#include "adversary/model/smt/solver.hpp"
#include "adversary/support/json.hpp"
#include "core/models.hpp"
#include "tests/support/cpu_timer.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <csignal>

namespace luaadv::tests {
namespace {

TEST(Answers, VerifyCountsOnlyTheTrialsThatEveryModelHad) {
  // Wherever the signal lands, which is nearly always in the middle of a round.
  const Json report =
      Sandbox()
          .runShell("timeout -s INT 1.5 lua-adversary verify --model all --trials 1e9 --json")
          .json();
  constexpr std::uint64_t kTrialsPerRound = 100;
  for (const Json& property : report["properties"].items()) {
    EXPECT_EQ(property["trials"].count() % (kTrialsPerRound * models().size()), 0);
    EXPECT_EQ(property["passed"].truth(), property["trials"].count() > 0);
  }
  EXPECT_FALSE(report["passed"].truth());
}

TEST(Usage, CtrlCSavesTheBestSoFarBesideWhatAWholeRunSaved) {
  const Sandbox sandbox;
  const std::string earlier =
      sandbox.runTool({"hunt", "--evals", "12000", "--engine", "model", "--json"})
          .json()["findings"]
          .items()
          .at(0)["file"]
          .string();
  const std::string text = sandbox.read(earlier);
  static pid_t child = 0;
  child = sandbox.start(Sandbox::tool({"hunt", "--time", "1000", "--json"}));
  (void)std::signal(SIGUSR1, [](int) { kill(child, SIGINT); });
  signalAfterWork(child, 2000, SIGUSR1);
  const Ended ended = sandbox.finish(child);
  EXPECT_EQ(ended.status, 130);
  EXPECT_EQ(sandbox.read(earlier), text);
  EXPECT_PRED2(contains, sandbox.read(ended.json()["findings"].items().at(0)["file"].string()),
               "local t = {}");
}

/// Thirty pigeons in 29 holes, which takes Z3 longer than any test.
Script endless() {
  Script script;
  std::vector<std::vector<Bool>> pigeons(30);
  for (auto& holes : pigeons) holes = script.choice("hole", pigeons.size() - 1);
  for (std::size_t one = 0; one < pigeons.size(); ++one)
    for (std::size_t other = 0; other < one; ++other)
      for (std::size_t hole = 0; hole + 1 < pigeons.size(); ++hole)
        script.require(!(pigeons[one][hole] && pigeons[other][hole]));
  return script;
}

Interrupt heardCtrlC = kNever;

TEST(Solver, LeavesCtrlCToTheProgramAndThenGivesNoAnswer) {
  const Script script = endless();
  const auto earlier = std::signal(SIGINT, [](int) { heardCtrlC = Clock::now(); });
  for (const bool optimizes : {false, true}) {
    heardCtrlC = kNever;
    Solver solver({.seconds = 60, .interrupt = &heardCtrlC});
    signalAfterWork(0, 400, SIGINT);
    EXPECT_THROW(optimizes ? solver.minimize(script, {}) : solver.solve(script), OutOfTime);
    EXPECT_NE(heardCtrlC.load(), kNever);
  }
  (void)std::signal(SIGINT, earlier);
}

} // namespace
} // namespace luaadv::tests
