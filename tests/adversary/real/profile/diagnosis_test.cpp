// What `profile` makes of recordings that were stored, from each version of Lua.
#include "adversary/real/profile/scaling.hpp"
#include "adversary/support/inputs.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/profile_answers.hpp"
#include "tests/support/recordings.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

namespace luaadv::tests {
namespace {

/// `8 shift`, or `fine` if enough of the run was watched to say so.
std::string worstIn(const ProgramDiagnosis& diagnosis) {
  const ProfileVerdict verdict = diagnosis.verdict();
  if (verdict == ProfileVerdict::Clear || verdict == ProfileVerdict::Unexplained) return "fine";
  if (verdict != ProfileVerdict::Slow) return "no verdict";
  return std::to_string(diagnosis.sites.at(0).line) + " " + causeName(diagnosis.sites[0].cause);
}

/// A busy virtual machine was seen to take nearly twice as long as a quiet one.
ProgramDiagnosis onASlowerMachine(const std::string& lua, const std::string& program) {
  return diagnoseRun(slowed(storedRun(lua, {program}), 3));
}

using Causes = std::set<Cause>;

/// Every cause that is named, but `unknown` and what any program that allocates has: a fill, and
/// the collector's ordinary work.
Causes causesIn(const ProgramDiagnosis& diagnosis) {
  Causes found;
  for (const Site& site : diagnosis.sites)
    if (site.cause != Cause::Unknown &&
        (site.severity == Severity::Slow ||
         (site.cause != Cause::Growing && site.cause != Cause::Collector)))
      found.insert(site.cause);
  return found;
}

class Recorded : public testing::TestWithParam<std::string> {
protected:
  static ProgramDiagnosis diagnosed(const std::string& name, const std::string& size = {},
                                    const std::string& folder = "tests/data/programs") {
    std::vector<std::string> words = {folder + "/" + name + ".lua"};
    if (!size.empty()) words.push_back(size);
    return diagnoseRun(storedRun(GetParam(), words));
  }
  static bool isAnyOf(std::initializer_list<std::string_view> versions) {
    return std::ranges::count(versions, GetParam()) > 0;
  }
};

TEST_P(Recorded, NamesTheLineAndTheCauseOrClears) {
  EXPECT_EQ(worstIn(diagnosed("task-queue")), "8 shift");
  EXPECT_EQ(worstIn(diagnosed("next-drain")), "8 next-scan");
  EXPECT_EQ(worstIn(diagnosed("pairs-drain")), "4 next-scan");
  EXPECT_EQ(worstIn(diagnosed("string-append")), "3 unknown");
  // A version that is free of a fault gets a size at which it runs long enough to show that.
  const auto expectUnless = [](bool isFree, const char* name, const char* worst) {
    const ProgramDiagnosis diagnosis = diagnosed(name, isFree ? "262144" : "");
    EXPECT_EQ(worstIn(diagnosis), isFree ? "fine" : worst) << name;
    return diagnosis.sites.empty() ? Site{} : diagnosis.sites[0];
  };
  expectUnless(isAnyOf({"5.3", "5.5"}), "pending-calls", "4 full-hash");
  const Site keys = expectUnless(isAnyOf({"5.4", "5.5", "luajit"}), "long-keys", "7 collisions");
  if (isAnyOf({"5.3"})) {
    EXPECT_EQ(keys.freeOn, (std::vector<std::string>{"5.4", "5.5", "luajit"}));
  }
}

TEST_P(Recorded, AChainOfWeakKeysIsTheCollectorsFault) {
  const bool isFree = isAnyOf({"5.1", "luajit"});
  const ProgramDiagnosis diagnosis = diagnosed("ephemeron-chain", isFree ? "400000" : "");
  EXPECT_EQ(worstIn(diagnosis) == "fine", isFree);
  EXPECT_EQ(causesIn(diagnosis).contains(Cause::Collector), !isFree);
}

TEST_P(Recorded, TellsWhichOfTwoCachesSuffers) {
  const ProgramDiagnosis diagnosis = diagnosed("two-caches", isAnyOf({"5.5"}) ? "65536" : "");
  ASSERT_EQ(worstIn(diagnosis), isAnyOf({"5.5"}) ? "fine" : "9 full-hash");
  if (isAnyOf({"5.5"})) return;
  const Site& site = diagnosis.sites[0];
  EXPECT_EQ(site.table.nodes, 4096);
  EXPECT_EQ(site.table.hashKeys, 4096);
  EXPECT_EQ(site.safeKeys.below, 3840);
  EXPECT_EQ(site.safeKeys.above, 4097);
  EXPECT_EQ(site.freeOn, std::vector<std::string>{"5.5"});
}

TEST_P(Recorded, ALinearCostIsAdviceAndMemoryThatIsDroppedOrInUseIsNotKept) {
  for (const auto& [name, size, named] :
       {std::tuple{"object-fields", "", Causes{Cause::SmallTables}},
        {"emptied-map", "", {Cause::MemoryKept}},
        {"plain-fill", "8000000", {}},
        {"dropped-map", "", {}}}) {
    const ProgramDiagnosis diagnosis = diagnosed(name, size);
    EXPECT_EQ(worstIn(diagnosis), "fine") << name;
    EXPECT_EQ(causesIn(diagnosis), named) << name;
  }
}

TEST_P(Recorded, HealthyProgramsRaiseNoAlarm) {
  for (const auto& program : casesInFolder(sourcePath("tests/data/healthy"))) {
    const ProgramDiagnosis diagnosis =
        diagnosed(program.stem(), isAnyOf({"luajit"}) ? "16" : "8", "tests/data/healthy");
    EXPECT_EQ(worstIn(diagnosis), "fine") << program;
    Causes named = causesIn(diagnosis);
    if (program.stem() == "sieve")
      named.erase(Cause::Regrown); // It does make its list anew each time.
    EXPECT_EQ(named, Causes()) << program;
  }
}

TEST_P(Recorded, ASlowerMachineRaisesNoAlarm) {
  for (const auto& program : casesInFolder(sourcePath("tests/data/healthy")))
    EXPECT_EQ(worstIn(onASlowerMachine(GetParam(), "tests/data/healthy" / program.filename())),
              "fine")
        << program;
}

TEST_P(Recorded, NamesTheCausesInTheArrayPart) {
  EXPECT_EQ(worstIn(diagnosed("found-array-read", "16384", "adversary/corpus")), "7 array-read");
  if (isAnyOf({"luajit"})) return; // There it is slow only at some sizes.
  EXPECT_EQ(worstIn(diagnosed("found-array-thrash", "4096", "adversary/corpus")), "7 array-resize");
}

TEST_P(Recorded, AFaultThatIsSpreadOverManyLinesIsSlow) {
  const ProgramDiagnosis diagnosis = diagnosed("spread-shift");
  EXPECT_EQ(diagnosis.verdict(), ProfileVerdict::Slow);
  EXPECT_EQ(causesIn(diagnosis), Causes{Cause::Shift});
}

INSTANTIATE_TEST_SUITE_P(Each, Recorded,
                         testing::Values("5.1", "5.2", "5.3", "5.4", "5.5", "luajit"),
                         [](const auto& test) { return identifier(test.param); });

class RecordedAnswer : public testing::TestWithParam<ProfileAnswer> {};

TEST_P(RecordedAnswer, IsGiven) {
  EXPECT_EQ(GetParam().missingFrom(diagnoseRun(storedRun(GetParam().lua, GetParam().words()))), "");
}

TEST_P(RecordedAnswer, IsTheSameOnASlowerMachine) {
  EXPECT_EQ(GetParam().missingFrom(onASlowerMachine(GetParam().lua, GetParam().words()[0])), "");
}

INSTANTIATE_TEST_SUITE_P(Each, RecordedAnswer, testing::ValuesIn(profileAnswers()),
                         [](const auto& test) {
                           return identifier(test.param.program + "_" + test.param.lua);
                         });

TEST(ProfileVerdicts, ARunInWhichNoTickCameIsNotCleared) {
  const auto recording = std::make_shared<probe::Recording>();
  recording->seesRehashes = recording->seesChains = true;
  recording->cpuTime = recording->unsampledTime = 1'000'000'000;
  EXPECT_EQ(diagnoseRun({recording}).verdict(), ProfileVerdict::Unwatched);
}

/// A stored run at the top of a ladder on which its worst line and the rest each grow as a power.
ProgramDiagnosis scaled(const char* name, double lineExponent, double restSeconds,
                        double restExponent = 1) {
  const ProgramDiagnosis stored =
      diagnoseRun(storedRun("5.4", {std::string("tests/data/programs/") + name + ".lua"}));
  std::vector<ScaledRun> runs;
  for (double part = 1.0 / 64; part <= 1; part *= 2) {
    ScaledRun& run = runs.emplace_back(ScaledRun{std::llround(65536 * part), stored});
    const double line = std::pow(part, lineExponent);
    run.diagnosis.run.conditions = {0, 1};
    run.diagnosis.seconds = line + restSeconds * std::pow(part, restExponent);
    run.diagnosis.lineSeconds = {{{stored.sites[0].source, stored.sites[0].line}, line}};
  }
  judgeGrowth(runs);
  return runs.back().diagnosis;
}

TEST(ProfileGrowth, ALineWithNoKnownCauseIsSlowJustIfItsTimeIsAPower) {
  EXPECT_EQ(worstIn(scaled("string-append", 2, 0)), "3 unknown");
  const ProgramDiagnosis linear = scaled("string-append", 1, 0);
  EXPECT_EQ(linear.estimate->growth.text(), "n");
  EXPECT_EQ(linear.verdict(), ProfileVerdict::Clear);
}

TEST(ProfileGrowth, ASquareOnOneLineIsTheRunsGrowthUnderAnyLowerPower) {
  EXPECT_EQ(scaled("task-queue", 2, 30, 1.5).estimate->growth.text(), "n^2");
  EXPECT_EQ(scaled("task-queue", 2, 30).estimate->growth.text(), "n^2");
}

TEST(ProfileGrowth, FindsTheSizeInTheArgumentsOrTheSource) {
  EXPECT_EQ(SizedProgram::of({"p", "in.txt", "500"}, "").wordsAt(7),
            (std::vector<std::string>{"p", "in.txt", "7"}));
  EXPECT_EQ(SizedProgram::of({"p"}, "local n = tonumber(arg[1]) or 300").n, 300);
  for (const char* source : {"print(1)", "local n = tonumber((...)) or 2 ^ 16"})
    EXPECT_PRED2(contains, errorOf([&] { SizedProgram::of({"p"}, source); }), "whole number");
}

} // namespace
} // namespace luaadv::tests
