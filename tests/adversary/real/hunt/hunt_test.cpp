// The whole of `hunt --engine measure`, on interpreters whose clock counts instructions.
#include "tests/support/builds.hpp"
#include "tests/support/counted_machine.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class CountedHunt : public testing::Test {
protected:
  Ended hunt(const std::string& prelude, Words more) const {
    more.insert(more.begin(),
                {"hunt", "--lua", writeCountedLua(sandbox, "lua", prelude), "--engine", "measure",
                 "--evals", "1000", "--jobs", "1", "--json", "--out", sandbox / "findings"});
    return runInProcess(more);
  }

  Sandbox sandbox;
  CountedMachine machine;
  const std::string base = writeCountedLua(sandbox, "base");
};

TEST_F(CountedHunt, FindsWhatAPatchMadeSlowAsACaseForCheck) {
  const Ended ended = hunt(beforeEachAppend("for _ in ipairs(t) do end"), {"--baseline", base});
  ASSERT_EQ(ended.status, 1) << ended.out << ended.err;
  const Json report = ended.json();
  EXPECT_TRUE(report["explained"].truth()); // So the model would have seen nothing.
  ASSERT_FALSE(report["findings"].items().empty());
  for (const Json& finding : report["findings"].items()) {
    const std::string& file = finding["file"].string();
    EXPECT_PRED2(contains, sandbox.read(file), "table.insert(t, true)");
    EXPECT_EQ(finding["growth"].string(), "n^2");
    EXPECT_FALSE(finding["baseline_growth"].string().starts_with("n^"));
    EXPECT_EQ(
        runInProcess(checkOf(sandbox / "lua", file, {"--baseline", base, "--jobs", "1"})).status,
        1);
  }
}

TEST_F(CountedHunt, PassesABuildAgainstItself) {
  const Ended ended = hunt("", {"--baseline", base});
  EXPECT_EQ(ended.status, 0) << ended.out << ended.err;
  EXPECT_GT(ended.json()["measuring"]["programs"].count(), 667);
}

TEST_F(CountedHunt, ShrinksACrashAndGoesOn) {
  const std::string slowRemove = R"lua(
    local remove = table.remove
    function table.remove(t, ...) for _ = 1, #t do end return remove(t, ...) end)lua";
  const Json report = hunt(beforeEachAppend("raise('SEGV')") + slowRemove, {}).json();
  const Json& crash = report["findings"].items().at(0);
  EXPECT_EQ(crash["mechanism"].string(), "crash");
  EXPECT_GT(report["findings"].items().size(), 1);
  const std::string& file = crash["file"].string();
  EXPECT_PRED2(contains, sandbox.read(file), "{}\nfor i = 1, n do table.insert(t, true) end\n--");
  EXPECT_NE(sandbox.run({"./lua", file}).status, 0);
  EXPECT_EQ(sandbox.run({"lua5.4", file}).status, 0);
}

} // namespace
} // namespace luaadv::tests
