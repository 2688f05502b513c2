#include "adversary/real/review/left_out.hpp"
#include "core/case/writer.hpp"
#include "tests/support/counted_machine.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

/// On the base, `next` fails on a table with one entry or none. Every trial is left out for that.
class LeftOutTrials : public testing::Test {
protected:
  Interpreter luaThatFails(const std::string& name, const std::string& when) const {
    return {writeCountedLua(sandbox, name, R"lua(local real = next
      function next(t, key)
        local isSmall = real(t, (real(t))) == nil
        if )lua" + when + " then error('planted', 2) end return real(t, key) end"),
            {}};
  }
  bool agreesWith(const std::string& when) {
    const Offer offer = offerOf({"lua5.4", {}}, {});
    const std::array<Traits, 1> leftOut{};
    const auto isOfTheBase = [&](const Counterexample& found) {
      shrunk.push_back(found.script);
      return true;
    };
    return leftOutTrialsAgree({base, luaThatFails("patched", when)}, offer, leftOut, 30,
                              isOfTheBase, Budget().counted());
  }

  Sandbox sandbox;
  CountedMachine machine;
  Interpreter base = luaThatFails("base", "isSmall");
  Words shrunk;
};

TEST_F(LeftOutTrials, AgreeIfThePatchAddsNoFault) {
  EXPECT_TRUE(agreesWith("isSmall"));
  EXPECT_EQ(shrunk, Words());
}

TEST_F(LeftOutTrials, DoNotShrinkAFaultOfThePatchIntoOneOfTheBase) {
  EXPECT_FALSE(agreesWith("true")) << "There are more failures than it looks into.";
  ASSERT_GT(shrunk.size(), 1);
  for (const std::string& script : shrunk)
    EXPECT_FALSE(runAsAFile(base, script, base.limits().seconds, 0).failed()) << script;
}

TEST_F(LeftOutTrials, DoNotAgreeAfterAFailureThatNeverComesAgain) {
  const std::string fuse = luaString((sandbox / "fuse").string());
  sandbox.write("fuse", "");
  EXPECT_FALSE(agreesWith("isSmall or os.remove(" + fuse + ")"));
  EXPECT_EQ(shrunk, Words());
}

} // namespace
} // namespace luaadv::tests
