// What release 0.1.0 took and wrote has to keep working.
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/release.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

/// Each line of flags.txt is a command, a flag, and then its argument and its default if it has
/// any.
TEST(Release, EveryFlagIsStillTakenAndKeepsItsDefault) {
  const Sandbox sandbox;
  const Words lines = splitText(readFile(released("flags.txt")), '\n');
  ASSERT_FALSE(lines.empty());
  for (const std::string& line : lines) {
    const Words row = splitText(line, ' ');
    const std::string given = row[1] + (row.size() > 2 ? "=1" : "");
    EXPECT_PRED2(contains, sandbox.runTool({row[0], given, "--absent"}).err,
                 "unknown flag '--absent'")
        << line;
    if (row.size() < 4) continue;
    const std::string help = sandbox.runTool({row[0], "--help"}).out;
    const std::size_t from = help.find("\n  " + row[1] + " ");
    ASSERT_NE(from, help.npos) << line;
    EXPECT_PRED2(contains, unwrapped(help.substr(from, help.find("\n  --", from + 1) - from)),
                 "(default " + row[3] + ")");
  }
}

TEST(Release, ItsBaselineOpensWhole) {
  const std::string stored = readFile(released("inputs/baseline.json"));
  expectCovered(Json::parse(stored)["cases"],
                Json::parse(baselineText(parseBaseline(stored)))["cases"], Sameness::Values, "");
}

TEST(Release, ItsFilesAreStillKnownAsOurOwn) {
  EXPECT_TRUE(mayOverwrite(released("inputs/finding.lua"), FileKind::Case));
  EXPECT_TRUE(mayOverwrite(released("inputs/baseline.json"), FileKind::Baseline));
  EXPECT_FALSE(mayOverwrite(released("inputs/baseline.json"), FileKind::Profile));
  EXPECT_FALSE(mayOverwrite(released("inputs/cache.lua"), FileKind::Case));
}

class ReleasedRun : public testing::TestWithParam<std::string> {};

TEST_P(ReleasedRun, GivesTheFieldsAndTheFindingsThatItGave) { expectAsReleased(GetParam()); }

INSTANTIATE_TEST_SUITE_P(Each, ReleasedRun, testing::ValuesIn(recordedRuns(Runs::Counted)),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
