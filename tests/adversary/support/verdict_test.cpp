#include "adversary/present/verdicts.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Verdicts, PassOnlyIfSomethingWasAnsweredAndNothingIsOpen) {
  Verdict verdict;
  EXPECT_EQ(verdict.outcome(), Outcome::Open);
  verdict.answer({"new"}, Answer::moot("not in the baseline"));
  EXPECT_EQ(verdict.outcome(), Outcome::Open);
  EXPECT_EQ(verdict.open().size(), 1);
  verdict.ask({"a", "bytes"});
  verdict.answer({"a"}, Answer::passed());
  EXPECT_EQ(openJson(verdict).items().at(0)["question"].string(), "a (bytes)");
  const Document shown = withVerdict({{"All is well.", Tone::Good}}, verdict);
  EXPECT_EQ(shown.answer.text, "No verdict on a (bytes): nothing answered it.");
  EXPECT_PRED2(contains, junitText(verdict, ""),
               R"(tests="2" failures="0" errors="1" skipped="1")");
  verdict.answer({"a", "bytes"}, Answer::passed());
  EXPECT_EQ(verdict.outcome(), Outcome::Passed);
  verdict.answer({"a"}, Answer::failed("worse"));
  verdict.answer({"a"}, Answer::passed());
  verdict.ask({"b"});
  EXPECT_EQ(verdict.outcome(), Outcome::Failed);
}

} // namespace
} // namespace luaadv::tests
