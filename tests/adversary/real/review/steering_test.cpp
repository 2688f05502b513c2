// How block counters steer the two searches of `review`, on a build whose counters are scripted.
#include "adversary/real/hunt/steering.hpp"
#include "adversary/real/review/steered_trials.hpp"
#include "adversary/real/verify/offer.hpp"
#include "adversary/support/format.hpp"
#include "tests/support/counted_machine.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// It reports as counters.c does. Block 0 takes 600 instructions for each statement. Block 1 runs
/// for each insert into the middle of a list of a dozen or more, as often as the length has bits,
/// at PRICE instructions. So the ratio has no ceiling that a small program could reach.
constexpr const char* kTwoBlocks = R"lua(
  local insert, inserts, laidOut = table.insert, 0, false
  function table.insert(t, at, ...)
    if ... and at > 1 and #t > 11 then inserts = inserts + math.ceil(math.log(#t, 2)) end
    return insert(t, at, ...)
  end
  function math.asin(mark)
    if not laidOut then laidOut = true; print("\n@report layout object 2") end
    if mark == 2 then inserts = 0; return end
    if inserts > 0 and LOG then io.open(LOG, "a"):write("."):close() end
    print("\n@report counted 0 1" .. (inserts > 0 and " 1 " .. inserts or "") ..
          " = " .. 600 * math.max(-1 - mark, 1) + PRICE * inserts .. (inserts > 0 and " 1" or " 0"))
  end)lua";

class ScriptedBlocks : public testing::Test {
protected:
  BlockCounter counterOf(const std::string& name, const std::string& settings) const {
    sandbox.write("maps/object",
                  ObjectMap{{"t.c"}, {{"f", {{0, 1, 1}}}, {"g", {{0, 2, 1}}}}}.text());
    return {Built{.maps = sandbox / "maps"},
            Interpreter(writeCountedLua(sandbox, name, settings + kTwoBlocks), {})};
  }

  Steered steered(const std::string& settings, const PatchCoverage& coverage,
                  unsigned jobs = 1) const {
    const BlockCounter base = counterOf("base", "PRICE = 0");
    const BlockCounter patched = counterOf("patched", settings);
    std::vector<Verb> verbs(kVerbs.size());
    for (std::size_t at = 0; at < verbs.size(); ++at) verbs[at] = static_cast<Verb>(at);
    return steer({&base, &patched}, coverage.aim(), Repertoire::ofInterpreter(Space::Churn, verbs),
                 0.1, Budget{.evaluations = 6000, .jobs = jobs}.counted());
  }

  Sandbox sandbox;
  CountedMachine machine;
  const PatchCoverage secondBlockChanged{{{Side::Patched, {"t.c", 2}, {1}, {1}}}};
};

TEST_F(ScriptedBlocks, TheHuntSuspectsJustTheProgramsThatThePatchMadeSlower) {
  const Steered found = steered("PRICE = 1000", secondBlockChanged);
  ASSERT_FALSE(found.suspects.empty());
  EXPECT_GT(found.suspects[0].ratio, 10);
  for (const PatchSuspect& suspect : found.suspects)
    EXPECT_PRED2(contains, loopsText(suspect.sized.program), "math.floor(#t / 2) + 1");
  EXPECT_TRUE(steered("PRICE = 0", secondBlockChanged).suspects.empty());

  const Steered onThreeCores = steered("PRICE = 1000", secondBlockChanged, 3);
  EXPECT_EQ(onThreeCores.programs, found.programs);
  EXPECT_EQ(onThreeCores.suspects.at(0).sized.program, found.suspects[0].sized.program);
  EXPECT_GT(found.suspects[0].sized.n, 80) << "A suspect goes on to larger sizes.";
}

TEST_F(ScriptedBlocks, TheHuntSpendsMoreOfItsProgramsOnAChangedLine) {
  const auto programsThere = [&](const std::string& log, const PatchCoverage& coverage) {
    steered("PRICE = 0 LOG = '" + (sandbox / log).string() + "'", coverage);
    return sandbox.read(log).size();
  };
  EXPECT_GT(programsThere("steered", secondBlockChanged), 2 * programsThere("blind", {}));
}

TEST_F(ScriptedBlocks, VerifyKeepsTheTrialsThatReachSomethingNewAndRepeatsThoseAtTheChange) {
  const BlockCounter counter = counterOf("patched", "PRICE = 0");
  SteeredTrials guide(counter, secondBlockChanged);
  const auto hear = [&](int keys, const std::string& blocks) {
    const Steps steps = {step::Write{{Datum::integer(0), 1, 1, keys}, kTrueDatum}};
    guide.hear({&steps, 1}, {.reports = {"counted " + blocks + " = 1000 0"}});
    return guide.tally().kept;
  };
  const Dialect dialect = offerOf(counter.lua(), {}).dialect;
  Random random(testSeed());
  EXPECT_FALSE(guide.suggest(dialect, random));

  EXPECT_EQ(hear(1, "0 1"), 1);
  EXPECT_EQ(hear(2, "0 64"), 1) << "An old block that is not changed is no news.";
  EXPECT_EQ(guide.tally().linesRun, 0);
  for (int trial = 0; trial < 10; ++trial) hear(3, "0 1 1 1");
  EXPECT_EQ(guide.tally().kept, 1 + 4) << "Only the first few trials at a change are kept.";
  EXPECT_EQ(hear(4, "1 100"), 6) << "It ran the change far more often.";
  EXPECT_EQ(guide.tally().linesRun, 1);

  for (int trial = 0; trial < 100; ++trial) guide.suggest(dialect, random);
  EXPECT_GT(guide.tally().varied, 25);
  EXPECT_LT(guide.tally().varied, 75);

  guide.stopWatching();
  EXPECT_EQ(keysOf(guide.suggest(dialect, random).value().steps.at(0))->last, 4);
}

} // namespace
} // namespace luaadv::tests
