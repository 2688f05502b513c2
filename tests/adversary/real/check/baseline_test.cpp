#include "adversary/real/check/baseline.hpp"
#include "adversary/real/compare/compare.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Baselines, AStoredOneOfFormat1OpensWhole) {
  const std::string stored = readFile(sourcePath("tests/data/baseline-v1.json"));
  const Json rewritten = Json::parse(baselineText(parseBaseline(stored)));
  const Json original = Json::parse(stored);
  const auto& cases = original["cases"].items();
  ASSERT_EQ(rewritten["cases"].items().size(), cases.size());
  for (std::size_t at = 0; at < cases.size(); ++at)
    for (const auto& [name, value] : cases[at].fields())
      if (name != "growth_from") { // It is not read: a stored ladder is judged anew.
        EXPECT_EQ(rewritten["cases"].items()[at][name].text(), value.text()) << name;
      }
  EXPECT_PRED2(contains, errorOf([] {
                 parseBaseline(R"({"format": "lua-adversary baseline", "version": 99})");
               }),
               "version 99");
  EXPECT_THROW(parseBaseline(stored.substr(0, stored.size() / 2)), InputError);
}

TEST(Baselines, MemoryRegressesOnlyPastTheTolerance) {
  const Survey old = parseBaseline(readFile(sourcePath("tests/data/baseline-v1.json")));
  Measurement now = old.cases.at(0);
  Spread& bytes = now.counts.back().peakBytes;
  bytes.least = bytes.most = bytes.most * 5 / 4;
  EXPECT_EQ(compare(now, old.cases[0], 0.1).textsOf(Effect::Worse).size(), 1);
  EXPECT_EQ(compare(now, old.cases[0], 0.3).textsOf(Effect::Worse).size(), 0);
}

} // namespace
} // namespace luaadv::tests
