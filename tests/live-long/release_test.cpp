// What release 0.1.0 took and wrote has to keep working.
#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/release.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Release, ItsBaselineStillGatesItsFindingAndTheCorpus) {
  const Ended ended = Sandbox().runTool(
      {"check", "--lua", "lua5.3", "--json", "--timeout", "60", "--tolerance", "1", "--baseline",
       released("inputs/baseline.json"), "--no-corpus", released("inputs/finding.lua"),
       corpusFile("everyday-append"), corpusFile("field-packed-ids")});
  EXPECT_EQ(ended.status, 1);
  const Json report = ended.json();
  ASSERT_EQ(report["cases"].items().size(), 3);
  for (const Json& one : report["cases"].items()) EXPECT_TRUE(one["not_compared"].isNull());
  EXPECT_FALSE(report["cases"].items()[1]["regressed"].truth());
  EXPECT_TRUE(report["cases"].items()[2]["regressed"].truth());
}

class ReleasedTimedRun : public testing::TestWithParam<std::string> {};

TEST_P(ReleasedTimedRun, GivesTheFieldsAndTheFindingsThatItGave) { expectAsReleased(GetParam()); }

INSTANTIATE_TEST_SUITE_P(Each, ReleasedTimedRun, testing::ValuesIn(recordedRuns(Runs::Timed)),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
