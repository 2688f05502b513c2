#include "adversary/programs/run.hpp"
#include "adversary/real/hunt/breeder.hpp"
#include "core/models.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <set>

namespace luaadv::tests {
namespace {

std::vector<Candidate> bredIn(Space space, std::size_t count) {
  std::vector<Verb> verbs(kVerbs.size());
  for (std::size_t at = 0; at < verbs.size(); ++at) verbs[at] = static_cast<Verb>(at);
  return Breeder(Repertoire::ofInterpreter(space, verbs), testSeed()).breed(count).candidates;
}

TEST(BredPrograms, UseEveryStatementAndKeyAndRunWhatIsLinearOnlyOnce) {
  std::set<Verb> verbs;
  std::set<KeyStyle> styles;
  bool scaled = false;
  for (const Candidate& candidate : bredIn(Space::Churn, 3000)) {
    EXPECT_GT(operationsPerN(candidate.program), 0) << candidate.text();
    scaled = scaled || candidate.sizeFactor != kUnscaled;
    for (const auto& [turns, body, divisor, unit] : candidate.program) {
      EXPECT_GT(turns.at(candidate.smallSize()), 0) << candidate.text();
      for (const Action& action : body) {
        verbs.insert(action.verb);
        styles.insert(action.style);
        EXPECT_TRUE(specOf(action.verb).when == VerbSpec::When::EachTurn ||
                    (turns == Affine{0, 1} && body.size() == 1))
            << candidate.text();
      }
    }
  }
  EXPECT_EQ(verbs.size(), kVerbs.size());
  EXPECT_EQ(styles.size(), kKeyStyles.size());
  EXPECT_TRUE(scaled);
}

TEST(BredPrograms, TakeHintsAsStridesAndAsLengthsOfKeys) {
  Repertoire repertoire = Repertoire::ofInterpreter(Space::Churn, {});
  repertoire.hints = {1009};
  repertoire.paddings = {777};
  std::string all;
  for (const Candidate& candidate : Breeder(repertoire, testSeed()).breed(500).candidates)
    all += candidate.text();
  EXPECT_PRED2(contains, all, "t[1009 * i]");
  EXPECT_PRED2(contains, all, R"(("a"):rep(777))");
}

TEST(BredPrograms, RemoveNothingInTheSpaceOfInserts) {
  for (const Candidate& candidate : bredIn(Space::Insert, 1000))
    for (const Loop& loop : candidate.program)
      for (const Action& action : loop.body)
        EXPECT_NE(specOf(action.verb).effect, VerbSpec::Effect::Removes) << candidate.text();
}

TEST(BredPrograms, AreLuaOnEveryVersion) {
  const Sandbox sandbox;
  std::string all;
  for (const Candidate& candidate : bredIn(Space::Churn, 500))
    all += "f = function(...)\n" + candidate.text() + "end\n";
  sandbox.write("all.lua", all);
  for (const char* lua : {"lua5.1", "lua5.4", "luajit"})
    EXPECT_EQ(sandbox.run({lua, "all.lua"}).err, "") << lua;
}

TEST(BredPrograms, IncludeEachSlowFamilyOfLua54AndKeysThatCollideOnlyOn53) {
  std::set<std::string> found;
  for (const Candidate& candidate : bredIn(Space::Churn, 10'000)) {
    const std::string text = candidate.text();
    const auto causeOn = [&](const char* model) {
      return slowCause(runProgram(candidate.program, modelRules(model), 256, 1'000'000));
    };
    if (contains(text, "t[i] = true end\nfor i = 1, n do t[next(t) or 0] = nil end"))
      found.insert("next-scan");
    if (contains(text, "for i = 1, n do table.insert(t, 1, true) end")) found.insert("shift");
    if (!isModelled(candidate.program)) continue;
    if (const auto cause = causeOn("5.4"))
      found.insert(causeName(*cause));
    else if (causeOn("5.3") == Cause::Collisions)
      found.insert("only on 5.3");
  }
  for (const char* cause :
       {"full-hash", "array-read", "collisions", "next-scan", "shift", "only on 5.3"})
    EXPECT_TRUE(found.contains(cause)) << cause;
}

} // namespace
} // namespace luaadv::tests
