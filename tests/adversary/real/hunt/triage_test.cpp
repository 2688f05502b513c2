// What becomes of a program that looked slow: its cause, its shrinking and its confirmation.
#include "adversary/real/hunt/triage.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/counted_machine.hpp"
#include "tests/support/programs.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// A build on which each `table.insert` passes over the whole list, against a sound one.
class TriageOfASlowInsert : public testing::Test {
protected:
  Build build(const std::string& name, const std::string& prelude = {}) const {
    return {Interpreter(writeCountedLua(sandbox, name, prelude), {})};
  }

  Sandbox sandbox;
  CountedMachine machine;
  const std::string scan = beforeEachAppend("for _ = 1, #t do end");
  const HuntTarget target{build("patched", scan), build("base")};
  const Budget budget;
  const Action insert = statement("table.insert(t, true)");
  const Candidate slow{{nTimes({insert})}};
  const Candidate fast{{nTimes({kAppend})}};
};

TEST_F(TriageOfASlowInsert, AScreeningTellsALeadFromALinearProgramAndCutsItAtItsSlowLoop) {
  Triage triage(target, budget);
  const std::vector<Candidate> candidates = {
      {{nTimes({kSetNegative}), nTimes({insert}), nTimes({kAppend})}, kUnscaled, 4096},
      {fast.program, kUnscaled, 4096}};
  const std::vector<Screening> screenings = triage.screen(candidates);
  ASSERT_TRUE(triage.isLead(screenings.at(0)));
  EXPECT_FALSE(triage.isLead(screenings.at(1)));
  EXPECT_EQ(Triage::asScreened(candidates[0], screenings[0]).program.size(), 2);
}

TEST_F(TriageOfASlowInsert, ALeadIsBlamedOnItsStatementShrunkAndConfirmed) {
  Triage triage(target, budget);
  const auto lead = triage.convincing(
      {{nTimes({kSetNegative}), nTimes({statement("local _ = t[@]"), insert})}, kUnscaled, 4096});
  ASSERT_TRUE(lead);
  EXPECT_EQ(lead->blame.statement, "table.insert(t, true)");

  const Lead plain =
      triage.shrunk(*lead, Repertoire::ofInterpreter(Space::Churn, triage.availableVerbs()));
  EXPECT_EQ(loopsText(plain.candidate.program), loopsText(slow.program));

  const auto finding = triage.confirmed(plain);
  ASSERT_TRUE(finding);
  EXPECT_EQ(finding->measurement.growth().text(), "n^2");
  EXPECT_EQ(finding->onBaseline.value().growth().text(), "n");
  EXPECT_TRUE(triage.undecided().empty());
}

TEST_F(TriageOfASlowInsert, ALinearProgramIsNeitherConvincingNorConfirmed) {
  Triage triage(target, budget);
  EXPECT_FALSE(triage.convincing(fast));
  EXPECT_FALSE(triage.confirmed({fast}));
}

TEST_F(TriageOfASlowInsert, WhatIsSlowOnTheBaselineTooIsDropped) {
  const HuntTarget alike{target.build, build("alike", scan)};
  Triage triage(alike, budget);
  const Candidate far{slow.program, kUnscaled, 4096};
  EXPECT_EQ(Triage(target, budget).differ({&far, 1}), std::vector{true});
  EXPECT_EQ(triage.differ({&far, 1}), std::vector{false});
  EXPECT_FALSE(triage.convincing(far));
  EXPECT_FALSE(triage.confirmed({slow}));
}

TEST_F(TriageOfASlowInsert, ACrashIsPutOnItsOwnProgramAndHasToRecur) {
  const HuntTarget crashing{build("crashing", beforeEachAppend("raise('SEGV')"))};
  Triage triage(crashing, budget);
  const std::vector<Screening> screenings = triage.screen(std::vector{fast, slow, fast});
  using enum Screening::Kind;
  EXPECT_EQ(mapped(screenings, &Screening::kind), (std::vector{Flat, Crashed, Flat}));
  EXPECT_TRUE(triage.confirmed({slow, {{Cause::Crash}}}));
  EXPECT_FALSE(triage.confirmed({fast, {{Cause::Crash}}}));
}

} // namespace
} // namespace luaadv::tests
