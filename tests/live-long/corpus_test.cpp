// `check` on the whole corpus, on each interpreter.
#include "adversary/support/inputs.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/builds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

#include <algorithm>

namespace luaadv::tests {
namespace {

class WholeCorpus : public testing::TestWithParam<std::string> {};

TEST_P(WholeCorpus, RunsWithTheCountsOfItsModelAndRaisesNoAlarm) {
  const std::string& lua = GetParam();
  const Ended ended = Sandbox().runTool({"check", "--lua", lua, "--json", "--timeout", "60"});
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  const Json report = ended.json();
  for (const Json& one : report["cases"].items()) {
    const std::string& name = one["name"].string();
    EXPECT_TRUE(one["string_keys"].truth() || report["rules"].isNull() || !one["listed"].truth() ||
                one["matches_model"].truth())
        << name;
    // Noise can make a power likely, but never sure.
    EXPECT_FALSE(name.starts_with("everyday") && one["growth"].string().starts_with("n^") &&
                 one["growth_basis"]["confidence"].string() == "sure")
        << name;
  }
  EXPECT_EQ(caseNamed(report, "field-next-drain")["growth"].string(), "n^2");
  if (contains(lua, "/")) return;
  EXPECT_EQ(caseNamed(report, "field-shift-queue")["growth"].string(), "n^2");
  EXPECT_EQ(report["model"].string(), lua == "luajit" ? lua : lua.substr(3));
  EXPECT_EQ(caseNamed(report, "paper-example-1")["growth"].string(), "n^2");
  EXPECT_EQ(caseNamed(report, "paper-example-2")["growth"].string(), "n log n");
}

bool isGopherLua(const std::string& lua) { return lua.ends_with("/glua"); }

std::vector<std::string> nativeInterpreters() {
  std::vector<std::string> all = interpreters();
  std::erase_if(all, isGopherLua);
  return all;
}

INSTANTIATE_TEST_SUITE_P(Each, WholeCorpus, testing::ValuesIn(nativeInterpreters()),
                         [](const auto& test) { return identifier(test.param); });

/// Go's collector makes gopher-lua's times jump. That sends a ladder down to sizes at which a far
/// key fills a gap of gigabytes, or up a step that looks like a power. So its cases run at one
/// size.
TEST(GopherLua, RunsEveryCaseAndIsCheckedThoughNoModelFitsIt) {
  const std::vector<std::string> all = interpreters();
  const auto lua = std::ranges::find_if(all, isGopherLua);
  if (lua == all.end()) GTEST_SKIP() << "LUA_ADVERSARY_LUAS names no glua";
  const Sandbox sandbox;
  for (const auto& file : casesInFolder(sourcePath("adversary/corpus")))
    EXPECT_EQ(sandbox.run({*lua, file, "256"}).err, "") << file;

  const Ended ended = sandbox.runTool(checkOf(*lua, "field-next-drain", {"--timeout", "60"}));
  ASSERT_EQ(ended.status, 0) << ended.out << ended.err;
  EXPECT_TRUE(ended.json()["rules"].isNull());
  EXPECT_EQ(caseNamed(ended.json(), "field-next-drain")["growth"].string(), "n^2");
}

} // namespace
} // namespace luaadv::tests
