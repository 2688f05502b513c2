#include "adversary/model/frontier/combinations.hpp"
#include "adversary/model/frontier/frontier.hpp"
#include "adversary/real/interpreter/probe_sequences.hpp"
#include "adversary/real/interpreter/trace.hpp"
#include "adversary/support/ranges.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/sandbox.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

std::vector<Rules> usualCandidates() {
  return combinationsOf(modelRules("5.5"), sizingAlternatives());
}

TEST(Combinations, HasEachCombinationOnceAndRefusesWhatItCannotUse) {
  const auto candidates = combinationsOf(
      {}, {parseAlternatives("headroom=0,1/4,0.25"), parseAlternatives("reuse=unlink")});
  EXPECT_EQ(mapped(candidates, describeRules),
            (std::vector<std::string>{"5.4 with reuse=unlink", "paper-fix with reuse=unlink"}));
  for (const char* bad : {"headroom", "headroom=", "headroom=1,,2", "room=1"})
    EXPECT_THROW(combinationsOf({}, {parseAlternatives(bad)}), InputError) << bad;
  std::string seeds = "number-seed=0";
  for (std::size_t seed = 1; seed <= kMostCombinations; ++seed) seeds += "," + std::to_string(seed);
  EXPECT_PRED2(contains, errorOf([&] { combinationsOf({}, {parseAlternatives(seeds)}); }),
               "at most");
}

TEST(Combinations, TheUsualOneHasTheNamedModels) {
  for (const char* model : {"5.5", "hardened", "amortized"})
    EXPECT_EQ(std::ranges::count(usualCandidates(), modelRules(model)), 1) << model;
}

TEST(Combinations, TheSequencesThatIdentifyABuildTellItsRulesApart) {
  const std::vector<Sequence> probes = probeSequences();
  std::map<std::vector<Sizes>, Rules> byRehashes;
  for (const Rules& rules : usualCandidates()) {
    std::vector<Sizes> seen;
    for (const Sequence& probe : probes)
      for (const RehashEvent& event : modelTrace(rules, probe).rehashes)
        seen.push_back(event.after);
    const auto [earlier, isNew] = byRehashes.emplace(seen, rules);
    EXPECT_TRUE(isNew) << describeRules(rules) << " looks like " << describeRules(earlier->second);
  }
}

TEST(Frontier, ARehashHoldsBothCopiesOfWhatItAllocates) {
  EXPECT_EQ(bytesDuring({{16, 2}, {16, 4}}), 16 * 9 + 6 * 24);
  EXPECT_EQ(bytesDuring({{16, 2}, {32, 0}}), 48 * 9 + 2 * 24);
}

TEST(SlowFrontier, KeepsTheProvedRulesThatNoOtherBeats) {
  const Ended ended = Sandbox().runTool(
      {"frontier", "--model", "5.5", "--rule", "hash-floor-when=wasted-read", "--rule",
       "headroom-when=always", "--vary", "hash-floor=0,1/4,1/32", "--n", "128", "--json"});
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

TEST(LongFrontier, AFloorIsBeatenByADebtAndAmortizedAddsNoNodes) {
  FrontierQuestion question{
      {modelRules("5.5")}, {modelRules("hardened"), modelRules("amortized")}, {}, 256};
  for (const std::string name :
       {"everyday-list-with-outlier", "everyday-object-with-list", "paper-example-2"})
    question.cases.push_back({name, corpusCase(name), name.starts_with("everyday")});
  const auto points = frontierOf(question, {});
  ASSERT_EQ(points.size(), 2);
  EXPECT_EQ(points[0].rules, modelRules("amortized"));
  EXPECT_TRUE(points[0].onFrontier);
  EXPECT_TRUE(points[0].moreNodes.empty());
  EXPECT_EQ(points[0].worst.onCase, "paper-example-2");
  EXPECT_FALSE(points[1].onFrontier);
  EXPECT_EQ(points[1].moreNodes.size(), 2);
}

TEST(SlowFrontier, APeakThatEveryProvedRuleHasHidesNoDifference) {
  FrontierQuestion question{
      {modelRules("5.5")},
      combinationsOf(modelRules("hardened"), {parseAlternatives("hash-floor=1/8,1/64")}),
      {},
      256};
  for (const char* name : {"found-worst-permutation", "found-array-read"})
    question.cases.push_back({name, corpusCase(name)});
  const auto points = frontierOf(question, {});
  ASSERT_EQ(points.size(), 2);
  EXPECT_EQ(points[0].worst.share, points[1].worst.share);
  EXPECT_GT(points[0].worst.share, 0);
  EXPECT_EQ(points[0].avoidable.share, 0);
  EXPECT_EQ(points[1].avoidable.onCase, "found-array-read");
  EXPECT_LT(points[1].bound(), points[0].bound());
  EXPECT_TRUE(points[0].onFrontier && points[1].onFrontier);
}

TEST(SlowFrontier, WritesItsPlotAndReplacesIt) {
  const Sandbox sandbox;
  for (const std::string cost : {"nodes", "work"}) {
    const Ended ended =
        sandbox.runTool({"frontier", "--model", "hardened", "--vary", "hash-floor=1/32", "--cost",
                         cost, "--n", "8", "--svg", "plot.svg"});
    ASSERT_EQ(ended.status, 0) << ended.err;
    const std::string plot = sandbox.read("plot.svg");
    EXPECT_TRUE(plot.starts_with("<svg"));
    for (const std::string& part :
         {"proved " + cost, std::string(">hardened<"), std::string("</svg>")})
      EXPECT_PRED2(contains, plot, part);
  }
}

TEST(Frontier, ARunThatIsCutShortGivesNoVerdict) {
  const Ended ended = Sandbox().runTool({"frontier", "--time", "0.001"});
  EXPECT_EQ(ended.status, 2);
  EXPECT_PRED2(contains, unwrapped(ended.out), "80 rules were not looked at");
}

} // namespace
} // namespace luaadv::tests
