#include "adversary/real/interpreter/launch.hpp"
#include "adversary/support/inputs.hpp"
#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

class DelicatePrograms : public testing::TestWithParam<std::string> {};

TEST_P(DelicatePrograms, PrintAndEndAsTheyDoAlone) {
  const Sandbox sandbox;
  for (const auto& program : casesInFolder(sourcePath("tests/data/delicate"))) {
    const Ended profiled = sandbox.runTool({"profile", "--json", "--lua", GetParam(), program});
    if (contains(GetParam(), "/") && contains(profiled.err, "cannot profile on"))
      GTEST_SKIP() << profiled.err;
    Words command = commandWords(GetParam());
    command.push_back(program);
    const Ended alone = sandbox.run(command);
    ASSERT_EQ(alone.err, "") << program;
    EXPECT_EQ(profiled.err.substr(0, profiled.err.find("lua-adversary: no verdict")), alone.out)
        << program;
    EXPECT_EQ(profiled.json()["status"].text(), Json(alone.status).text()) << program;
  }
}

std::vector<std::string> interpretersAndModes() {
  std::vector<std::string> all = interpreters();
  all.emplace_back("luajit -joff");
  return all;
}

INSTANTIATE_TEST_SUITE_P(Each, DelicatePrograms, testing::ValuesIn(interpretersAndModes()),
                         [](const auto& test) { return identifier(test.param); });

} // namespace
} // namespace luaadv::tests
