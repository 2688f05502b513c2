#include "adversary/real/review/library.hpp"
#include "adversary/real/verify/verify.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/counted_machine.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class NewFunctions : public testing::Test {
protected:
  Interpreter luaWith(const std::string& prelude) const {
    return {writeCountedLua(sandbox, "patched", prelude), {}};
  }
  NewFunction learnt(const std::string& definition) const {
    return learnFunction("new", luaWith("function table.new" + definition + " end"));
  }
  /// `t`, `ti` and so on, by the first letter of each argument's kind.
  Words formsOf(const std::string& definition) const {
    return mapped(learnt(definition).forms, [](const CallForm& form) {
      std::string letters;
      for (const auto argument : form.arguments) letters += "tifs"[static_cast<int>(argument)];
      return letters;
    });
  }

  Sandbox sandbox;
  CountedMachine machine;
};

TEST_F(NewFunctions, AreFoundAndTheirArgumentsLearntByTrying) {
  EXPECT_TRUE(tableFunctionsOf(luaWith("table.odd = print; table.size = 1")).contains("odd"));
  EXPECT_FALSE(tableFunctionsOf(luaWith("table.size = 1")).contains("size"));
  EXPECT_EQ(formsOf("(t) for k in next, t do t[k] = nil end"), Words{"t"});
  EXPECT_EQ(formsOf("(t, f) for k, v in next, t do f(v) end"), Words{"tf"});
  EXPECT_EQ(formsOf("(t, i, j) return table.move(t, i, j or 6, 1, {}), next(t)"),
            (Words{"ti", "tii"}));
  EXPECT_EQ(formsOf("(t) return t[1]:upper()"), Words{"t"}) << "It takes only a list of strings.";
  EXPECT_EQ(formsOf("() error()"), Words{});
}

TEST_F(NewFunctions, ThatCrashOnSomeCallGiveThatCall) {
  const auto fault =
      learnt("(t, s) if type(t) == 'table' and s == 'x' then raise('SEGV') end").fault;
  ASSERT_TRUE(fault);
  EXPECT_PRED2(contains, fault->what, R"(table.new(t, "x") fails: crashed)");
  EXPECT_LE(splitText(fault->script.value(), '\n').size(), 4);
}

TEST_F(NewFunctions, ThatCrashInACaseAreNotExcusedByItsErrorOnTheBase) {
  const Interpreter base("lua5.4", {});
  const NamedCase subject{"mine", "table.new()"};
  EXPECT_TRUE(faultOfCase({base, luaWith("function table.new() raise('SEGV') end")}, subject, 1));
  EXPECT_FALSE(faultOfCase({base, luaWith("table.new = error")}, subject, 1));
}

TEST_F(NewFunctions, ThatLeaveATableBrokenAreCaughtByVerifyAndSoundOnesAreNot) {
  // After the call, `rawget` no longer finds what `next` gives.
  const Interpreter broken = luaWith(R"(local get, spoilt = rawget, setmetatable({}, {__mode = "k"})
    function table.new(t) if #t > 3 then spoilt[t] = true end end
    function rawget(t, k) if not spoilt[t] then return get(t, k) end end)");
  const auto faultWith = [](const Interpreter& lua, const std::string& name) {
    const TrialPlan plan{.most = 90, .newCalls = callsToVerify(learnFunction(name, lua))};
    return verifyInterpreter(lua, plan, Budget().counted()).counterexample;
  };
  EXPECT_PRED2(contains, faultWith(broken, "new").value().fault, "after table.new");
  for (const char* lua : {"lua5.1", "lua5.4", "luajit"})
    for (const char* name : {"insert", "sort"})
      EXPECT_EQ(faultWith({lua, {}}, name).value_or(Counterexample()).script, "") << lua << name;
}

} // namespace
} // namespace luaadv::tests
