#include "adversary/programs/mutation.hpp"
#include "adversary/real/hunt/breeder.hpp"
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

} // namespace
} // namespace luaadv::tests
