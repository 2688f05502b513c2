// What release 0.1.0 took and wrote, kept in tests/data/release-0.1.0, has to keep working.
#include "adversary/real/check/baseline.hpp"
#include "adversary/support/files.hpp"
#include "adversary/support/format.hpp"
#include "core/case/text.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

std::filesystem::path released(const std::string& name) {
  return sourcePath("tests/data/release-0.1.0/" + name);
}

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

enum class Sameness : std::uint8_t { Shape, Values };

/// Fields may be added. A recorded list may be only the start of what was printed.
void expectCovered(const Json& old, const Json& now, Sameness same, const std::string& path) {
  if (old.isNull() && same == Sameness::Shape) return;
  ASSERT_EQ(now.type(), old.type()) << path;
  if (old.type() == Json::Type::Object) {
    for (const auto& [name, value] : old.fields())
      expectCovered(value, now[name], same, path + "." + name);
  } else if (old.type() == Json::Type::Array) {
    ASSERT_GE(now.items().size(), old.items().size()) << path;
    for (std::size_t at = 0; at < old.items().size(); ++at)
      expectCovered(old.items()[at], now.items()[at], same, path + "[]");
  } else if (same == Sameness::Values) {
    EXPECT_EQ(now.text(), old.text()) << path;
  }
}

/// That release knew no hash of strings, so it missed the findings that come of one.
Json withoutStringFindings(const Json& report) {
  Json::Object fields = report.fields();
  for (auto& [name, value] : fields) {
    if (name != "findings") continue;
    Json::Array findings = value.items();
    std::erase_if(findings,
                  [](const Json& one) { return contains(one["file"].string(), "-string-"); });
    value = findings;
  }
  return fields;
}

Words recordedRuns() {
  Words names;
  for (const auto& file : std::filesystem::directory_iterator(released("runs")))
    names.push_back(file.path().stem());
  std::ranges::sort(names);
  return names;
}

class SlowRelease : public testing::TestWithParam<std::string> {};

TEST_P(SlowRelease, ARunGivesTheFieldsAndTheFindingsThatItGave) {
  const Json run = Json::parse(readFile(released("runs/" + GetParam() + ".json")));
  const Sandbox sandbox;
  std::filesystem::copy(released("inputs"), sandbox / "");
  std::string command = run["command"].string() + " --json";
  // That release had only the breeder, and Z3 finds a worse family where it had one of n log n.
  if (GetParam() == "hunt-churn") command += " --engine model";
  const Ended ended = sandbox.runTool(splitText(command, ' '));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  expectCovered(run["output"], withoutStringFindings(ended.json()),
                run["same"].string() == "values" ? Sameness::Values : Sameness::Shape, "");
  for (const auto& [name, text] : run["files"].fields())
    EXPECT_EQ(sandbox.read(name), text.string());
}

INSTANTIATE_TEST_SUITE_P(Each, SlowRelease, testing::ValuesIn(recordedRuns()),
                         [](const auto& test) { return identifier(test.param); });

TEST(Release, ItsBaselineOpensWhole) {
  const std::string stored = readFile(released("inputs/baseline.json"));
  expectCovered(Json::parse(stored)["cases"],
                Json::parse(baselineText(parseBaseline(stored)))["cases"], Sameness::Values, "");
}

TEST(SlowReleaseFiles, ItsBaselineStillGatesItsFindingAndTheCorpus) {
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

TEST(Release, ItsFilesAreStillKnownAsOurOwn) {
  EXPECT_TRUE(mayOverwrite(released("inputs/finding.lua"), FileKind::Case));
  EXPECT_TRUE(mayOverwrite(released("inputs/baseline.json"), FileKind::Baseline));
  EXPECT_FALSE(mayOverwrite(released("inputs/baseline.json"), FileKind::Profile));
  EXPECT_FALSE(mayOverwrite(released("inputs/cache.lua"), FileKind::Case));
}

} // namespace
} // namespace luaadv::tests
