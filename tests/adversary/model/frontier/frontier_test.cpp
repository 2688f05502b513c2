#include "adversary/model/frontier/combinations.hpp"
#include "adversary/model/frontier/frontier.hpp"
#include "tests/support/environment.hpp"

#include <gtest/gtest.h>

namespace luaadv::tests {
namespace {

TEST(PeakMemory, ARehashHoldsBothCopiesOfWhatItAllocates) {
  EXPECT_EQ(bytesDuring({{16, 2}, {16, 4}}), 16 * 9 + 6 * 24);
  EXPECT_EQ(bytesDuring({{16, 2}, {32, 0}}), 48 * 9 + 2 * 24);
}

TEST(Frontier, AFloorIsBeatenByADebtAndAmortizedAddsNoNodes) {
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

TEST(Frontier, APeakThatEveryProvedRuleHasHidesNoDifference) {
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

} // namespace
} // namespace luaadv::tests
