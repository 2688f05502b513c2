#include "adversary/support/json.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(Frontier, KeepsTheProvedRulesThatNoOtherBeats) {
  const Ended ended =
      Sandbox().runTool({"frontier", "--evals", "20000", "--model", "5.5", "--rule",
                         "hash-floor-when=wasted-read", "--rule", "headroom-when=always", "--vary",
                         "hash-floor=0,1/4,1/32", "--n", "128", "--json"});
  ASSERT_EQ(ended.status, 0) << ended.err;
  const Json report = ended.json();
  const auto& points = report["points"].items();
  ASSERT_EQ(points.size(), 3);
  EXPECT_EQ(points[0]["verdict"].string(), "refuted");
  EXPECT_EQ(points[0]["extra_peak"].number(), 0);
  EXPECT_FALSE(points[0]["on_frontier"].truth());
  EXPECT_EQ(points[1]["model"].string(), "hardened");
  EXPECT_LT(points[1]["extra_peak"].number(), points[2]["extra_peak"].number());
  EXPECT_GT(points[1]["bound"].number(), points[2]["bound"].number());
  for (const Json& point : {points[1], points[2]}) {
    EXPECT_TRUE(point["on_frontier"].truth());
    EXPECT_EQ(point["more_nodes"].items().at(0).string(), "everyday-list-with-outlier");
  }
}

TEST(Frontier, WritesItsPlotAndReplacesIt) {
  const Sandbox sandbox;
  for (const std::string cost : {"nodes", "work"}) {
    const Ended ended =
        sandbox.runTool({"frontier", "--evals", "20000", "--model", "hardened", "--vary",
                         "hash-floor=1/32", "--cost", cost, "--n", "8", "--svg", "plot.svg"});
    ASSERT_EQ(ended.status, 0) << ended.err;
    const std::string plot = sandbox.read("plot.svg");
    EXPECT_TRUE(plot.starts_with("<svg"));
    for (const std::string& part :
         {"proved " + cost, std::string(">hardened<"), std::string("</svg>")})
      EXPECT_PRED2(contains, plot, part);
  }
}

} // namespace
} // namespace luaadv::tests
