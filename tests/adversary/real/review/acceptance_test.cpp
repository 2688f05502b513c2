#include "adversary/real/review/acceptance.hpp"
#include "adversary/support/format.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

PlacedChange worseBytes(const char* name, double ratio, const char* function) {
  return {{.measure = Measure::Bytes, .effect = Effect::Worse, .ratio = {ratio}},
          {name},
          {{.function = function, .share = 1}},
          {name}};
}

Outcome outcomeUnder(const std::string& entries, std::vector<PlacedChange> changes) {
  Verdict verdict;
  Acceptance(TreeSettings::parse(R"({"accept": [)" + entries + "]}").accept)
      .judge(changes, verdict);
  return verdict.outcome();
}

TEST(Trades, AcceptOnlyWhatTheyNameAndOnlyUpToTheirLimit) {
  const std::string entry = R"({"function": "f", "measure": "bytes", "limit": 1.5, "reason": "r"})";
  PlacedChange change = worseBytes("a", 1.5, "f");
  EXPECT_EQ(outcomeUnder(entry, {change}), Outcome::Passed);
  EXPECT_EQ(outcomeUnder("", {change}), Outcome::Failed);
  EXPECT_EQ(outcomeUnder(entry, {change, worseBytes("b", 1.51, "f")}), Outcome::Failed);
  EXPECT_EQ(outcomeUnder(entry, {change, worseBytes("b", 1.2, "g")}), Outcome::Failed);
  EXPECT_EQ(outcomeUnder(replaced(entry, "bytes", "time"), {change}), Outcome::Failed);
  EXPECT_EQ(outcomeUnder(replaced(entry, "function", "case"), {change}), Outcome::Failed);

  PlacedChange bounded = change;
  bounded.cutShort = true;
  EXPECT_EQ(outcomeUnder(entry, {bounded}), Outcome::Failed);
  change.growth = {{Growth::Order::Linear}, Growth::power(2)};
  EXPECT_EQ(outcomeUnder(entry, {change}), Outcome::Failed);
  EXPECT_EQ(outcomeUnder(replaced(entry, "{", R"({"growth": "n^2", )"), {change}), Outcome::Passed);
}

TEST(Trades, ThatAreAskedForAcceptEveryChange) {
  std::vector changes = {worseBytes("a", 1.3, "f"), worseBytes("b", 2.2, "f"),
                         worseBytes("c", 9, "")};
  changes[2].growth = {{Growth::Order::Linear}, Growth::power(2)};
  Verdict verdict;
  Acceptance none;
  none.judge(changes, verdict);
  ASSERT_EQ(none.wanted().size(), 2);
  EXPECT_EQ(none.wanted()[0].limit, 2.4);
  const auto texts = mapped(none.wanted(), [](const Trade& trade) { return trade.json().text(); });
  EXPECT_EQ(outcomeUnder(joined(texts, ","), changes), Outcome::Passed);
}

TEST(Trades, ExcuseAnOpenQuestionButNoFailureAndNoWorkThatWasNotDone) {
  const auto outcomeOf = [](const std::optional<Answer>& answer) {
    Verdict verdict;
    verdict.answer({"other"}, Answer::passed());
    answer ? verdict.answer({"q"}, *answer) : verdict.ask({"q"});
    Acceptance acceptance({{.question = "q", .reason = "r"}, {.question = "stale", .reason = "r"}});
    acceptance.excuse(verdict);
    EXPECT_EQ(acceptance.unused().size() + acceptance.questions().size(), 2);
    return verdict.outcome();
  };
  EXPECT_EQ(outcomeOf(Answer::open("it is not compiled")), Outcome::Passed);
  EXPECT_EQ(outcomeOf(Answer::failed("wrong")), Outcome::Failed);
  EXPECT_EQ(outcomeOf(Answer::open(kOutOfTime)), Outcome::Open);
  EXPECT_EQ(outcomeOf(std::nullopt), Outcome::Open);
}

TEST(TreeSettingsFile, IsReadHoweverItWasSavedAndAMistakeIsNamed) {
  const TreeSettings settings = TreeSettings::parse(
      "\xEF\xBB\xBF{\"build\": \"make\",\r\n\"cases\": \"bench\", \"without\": [\"weak\"]}\r\n");
  EXPECT_EQ(settings.wishes.command, "make");
  EXPECT_EQ(settings.cases, Words{"bench"});
  EXPECT_EQ(settings.without, Features{Feature::Weak});
  for (const auto& [text, words] :
       {std::pair{R"({"tests": "x"})", "lua-adversary.json: unknown field 'tests'"},
        {R"({"test": "x", "test": "y"})", "test: it is given twice"},
        {R"({"tolerance": -1})", "tolerance: it must be at least 0"},
        {R"({"without": "wek"})", "unknown feature 'wek'"},
        {R"({"accept": [{"limit": 2}]})", "needs a reason"},
        {R"({"accept": [{"case": "a", "reason": "r"}]})", "needs a limit"},
        {R"({"accept": [{"question": "q", "limit": 2, "reason": "r"}]})", "takes only a reason"}})
    try {
      TreeSettings::parse(text);
      ADD_FAILURE() << text;
    } catch (const InputError& error) {
      EXPECT_PRED2(contains, error.what(), words);
    }
}

} // namespace
} // namespace luaadv::tests
